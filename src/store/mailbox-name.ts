import { parseServer } from '../auth/parse-server.js';
import type { Server } from '../auth/server.js';
import { MailError } from '../system/errors.js';

/** A folder's full name in Pine's syntax: `[{host[:port][/flag...]}][#driver.format/]path`, or a `#move` of two. */
export interface MailboxName {
  /** As written, for messages to the user. */
  readonly text: string;
  readonly server: Server | null;
  /** The local format asked for by `#driver.x/` or `#md/`. It matters only when creating. */
  readonly format: string | null;
  /**
   * On a server, the folder's name there. Locally a path, which if relative starts at the home directory. It may
   * begin with `~user` or with a namespace such as `#mh/` or `#news.`.
   */
  readonly path: string;
  /** For `#move<c>source<c>destination`. The server, format and path are then those of the destination. */
  readonly move?: { readonly source: MailboxName; readonly destination: MailboxName };
}

export function parseMailboxName(text: string): MailboxName {
  if (text.startsWith('{')) return parseRemote(text);
  if (/^#move/i.test(text)) return parseMove(text);
  const [prefix = '', format = 'maildir'] = /^#(?:driver\.([^/]+)|md)\//i.exec(text) ?? [];
  return {
    text,
    server: null,
    format: prefix ? format.toLowerCase() : null,
    path: text.slice(prefix.length),
  };
}

export function isSameFolder(one: MailboxName, other: MailboxName): boolean {
  const key = ({ server, path }: MailboxName): string =>
    server
      ? JSON.stringify([
          server.host.toLowerCase(),
          server.port,
          server.user,
          path.replace(/^inbox$/i, 'INBOX'),
        ])
      : path;
  return key(one) === key(other);
}

function parseRemote(text: string): MailboxName {
  const remote = /^\{((?:"(?:[^"\\]|\\.)*"|[^}"])*)\}(.*)$/s.exec(text);
  if (!remote) throw new MailError('usage', `Bad folder name ${text}: the server has no closing "}"`);
  const [, serverText = '', path] = remote;
  const server = parseServer(serverText, 'imap');
  // In Pine, spelling out the usual port is a way to say /norsh, and the parsed server would not show it.
  const allowTunnel = server.allowTunnel && !/^[^/]*:143(?:\/|$)/.test(serverText);
  return { text, server: { ...server, allowTunnel }, format: null, path: path || 'INBOX' };
}

function parseMove(text: string): MailboxName {
  const [, , from, to] = /^(.)((?:(?!\1).)+)\1(.+)$/su.exec(text.slice('#move'.length)) ?? [];
  if (!from || !to) {
    throw new MailError('usage', `Bad folder name ${text}: write it as #move+source+destination`);
  }
  const destination = parseMailboxName(to);
  return { ...destination, text, move: { source: parseMailboxName(from), destination } };
}
