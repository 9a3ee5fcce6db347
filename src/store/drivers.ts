import type { Driver } from './contract.js';
import { imapDriver } from './imap/driver.js';
import { localDriver } from './local/driver.js';
import { nntpDriver } from './nntp/driver.js';
import { pop3Driver } from './pop3/driver.js';

/** The first that accepts a name gets it. */
export const BUILT_IN_DRIVERS: readonly Driver[] = [imapDriver, pop3Driver, nntpDriver, localDriver];
