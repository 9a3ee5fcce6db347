import { parseServer } from '../../auth/parse-server.js';
import type { Server } from '../../auth/server.js';
import { MailError } from '../../system/errors.js';
import type { Driver, DriverContext } from '../contract.js';
import { lazyStore, serverKey } from '../line-protocol/lazy-store.js';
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

function usualServer({ newsServer }: DriverContext): Server {
  if (newsServer) return parseServer(newsServer, 'nntp');
  throw new MailError('config', 'There is no news server: set nntp-server, or write {host/nntp}#news.group');
}
