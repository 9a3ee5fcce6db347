import { join } from 'node:path';
import { localDriver } from '../../../src/store/local/driver.js';
import { parseMailboxName } from '../../../src/store/mailbox-name.js';
import { tempDirectory } from '../../support/temp.js';
import { describeDriverContract } from '../contract-suite.js';

describeDriverContract('MMDF', () => {
  const directory = tempDirectory();
  return {
    driver: localDriver,
    name: (folder) => parseMailboxName(`#driver.mmdf/${join(directory, folder)}`),
  };
});
