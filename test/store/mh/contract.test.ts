import { localDriver } from '../../../src/store/local/driver.js';
import { parseMailboxName } from '../../../src/store/mailbox-name.js';
import { describeDriverContract } from '../contract-suite.js';

describeDriverContract('MH', () => ({
  driver: localDriver,
  name: (folder) => parseMailboxName(`#mh/${folder}`),
}));
