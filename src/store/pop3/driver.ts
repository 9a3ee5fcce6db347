import { MailError } from '../../system/errors.js';
import type { Driver } from '../contract.js';
import { lazyStore } from '../line-protocol/lazy-store.js';
import { serverKey } from '../server-key.js';

export const pop3Driver: Driver = {
  name: 'pop3',
  storeKey: ({ server }) => (server?.service === 'pop3' ? serverKey(server) : null),
  createStore({ server, text }, context) {
    if (!server) throw new MailError('usage', `${text} is not on a POP3 server`);
    return lazyStore(
      'a POP3 server',
      async () => new (await import('./store.js')).Pop3Store(server, context),
    );
  },
};
