import type { MailboxName } from '../mailbox-name.js';
import { serverKey } from '../server-key.js';

export function storeKey({ server }: MailboxName): string | null {
  return server?.service === 'imap' ? serverKey(server) : null;
}
