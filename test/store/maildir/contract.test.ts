import { localDriver } from '../../../src/store/local/driver.js';
import { parseMailboxName } from '../../../src/store/mailbox-name.js';
import { describeDriverContract } from '../contract-suite.js';

describeDriverContract('Maildir', () => ({
  driver: localDriver,
  name: (folder) => parseMailboxName(`#md/mail/${folder}`),
}));
