import type { MailboxName } from '../mailbox-name.js';

/** Names share a store only if they agree on all that shapes a connection, so `/notls` never rides on `/ssl`. */
export function storeKey({ server }: MailboxName): string | null {
  if (server?.service !== 'imap') return null;
  const account = { ...server, host: server.host.toLowerCase(), readOnly: false };
  return JSON.stringify(account, Object.keys(account).sort());
}
