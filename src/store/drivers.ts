import type { Driver } from './contract.js';
import { imapDriver } from './imap/driver.js';
import { localDriver } from './local/driver.js';

/** The first that accepts a name gets it. */
export const BUILT_IN_DRIVERS: readonly Driver[] = [imapDriver, localDriver];
