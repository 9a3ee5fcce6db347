import { MailError } from '../../system/errors.js';
import type { Driver } from '../contract.js';
import { storeKey } from './store-key.js';
import { ImapStore } from './store.js';

export const imapDriver: Driver = {
  name: 'imap',
  storeKey,
  createStore({ server, text }, context) {
    if (!server) throw new MailError('usage', `${text} is not on an IMAP server`);
    return new ImapStore(server, context);
  },
};
