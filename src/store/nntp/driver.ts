import { parseServer } from '../../auth/parse-server.js';
import type { Server } from '../../auth/server.js';
import { MailError } from '../../system/errors.js';
import type { Driver, DriverContext } from '../contract.js';
import { lazyStore } from '../line-protocol/lazy-store.js';
import type { MailboxName } from '../mailbox-name.js';
import { serverKey } from '../server-key.js';
import { splitNewsPath } from './group-name.js';

export const nntpDriver: Driver = {
  name: 'nntp',
  storeKey({ server, format, path }) {
    if (server) return server.service === 'nntp' ? serverKey(server) : null;
    return format === null && splitNewsPath(path).prefix ? 'nntp-server' : null;
  },
  createStore: (name, context) =>
    lazyStore('a news server', async () => {
      const server = name.server ?? usualServer(context);
      return new (await import('./store.js')).NntpStore(server, context);
    }),
};

export function isNewsgroup(name: MailboxName): boolean {
  return nntpDriver.storeKey(name) !== null;
}

function usualServer({ newsServer }: DriverContext): Server {
  if (newsServer) return parseServer(newsServer, 'nntp');
  throw new MailError('config', 'There is no news server: set nntp-server, or write {host/nntp}#news.group');
}
