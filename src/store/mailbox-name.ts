import { parseServer } from '../auth/parse-server.js';
import type { Server } from '../auth/server.js';
import { MailError } from '../system/errors.js';

/** A folder's full name in Pine's syntax: `[{host[:port][/flag...]}][#driver.format/]path`. */
export interface MailboxName {
  /** As written, for messages to the user. */
  readonly text: string;
  readonly server: Server | null;
  /** The local format asked for by `#driver.x/` or `#md/`. It matters only when creating. */
  readonly format: string | null;
  /** On a server, the folder's name there. Locally a path, which if relative starts at the home directory. */
  readonly path: string;
}

export function parseMailboxName(text: string): MailboxName {
  if (text.startsWith('{')) {
    const remote = /^\{((?:"(?:[^"\\]|\\.)*"|[^}"])*)\}(.*)$/s.exec(text);
    if (!remote) throw new MailError('usage', `Bad folder name ${text}: the server has no closing "}"`);
    const [, server = '', path] = remote;
    return { text, server: parseServer(server, 'imap'), format: null, path: path || 'INBOX' };
  }
  const [prefix = '', format = 'maildir'] = /^#(?:driver\.([^/]+)|md)\//i.exec(text) ?? [];
  return {
    text,
    server: null,
    format: prefix ? format.toLowerCase() : null,
    path: text.slice(prefix.length),
  };
}
