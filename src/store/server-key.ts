import type { Server } from '../auth/server.js';

/** Names share a store only if they agree on all that shapes a connection, so `/notls` never rides on `/ssl`. */
export function serverKey(server: Server): string {
  const account = { ...server, host: server.host.toLowerCase(), readOnly: false };
  return JSON.stringify(account, Object.keys(account).sort());
}
