// The URLs that name a folder: imap (RFC 5092), news and nntp (RFC 5538).
import { parseMailboxName } from '../../store/mailbox-name.js';
import { MailError } from '../../system/errors.js';
import { serverPart } from './folder-names.js';

export interface NamedUid {
  readonly uid: number;
  readonly uidValidity: number | undefined;
}

export interface FolderPlace {
  readonly fullName: string;
  readonly label: string;
  readonly message: NamedUid | undefined;
}

const FOLDER_URL = /^(imaps?|s?news|nntps?):(?:\/\/(?:([^/]*)@)?([^/]*)\/?)?([^?]*)(\?.*)?$/is;
/** Nothing in it can end the braces of a folder name or add a flag. */
const HOST = /^(?:[\p{L}\p{N}_.-]+|\[[\da-f:.]+\])(?::\d+)?$/iu;

/** Null for a URL of another kind. An account that one of the `configured` folders is in is reached as usual. */
export function folderOfUrl(url: string, configured: readonly string[]): FolderPlace | null {
  const [, written, login = '', host = '', path = '', query] = FOLDER_URL.exec(url) ?? [];
  if (written === undefined) return null;
  const scheme = written.toLowerCase();
  const refuse = (reason: string): never => {
    throw new MailError('usage', `Cannot open ${JSON.stringify(url)}: ${reason}`);
  };
  const decode = (text: string): string => {
    try {
      const decoded = decodeURIComponent(text);
      if (!/\p{Cc}/u.test(decoded)) return decoded;
    } catch {
      // Told below.
    }
    return refuse('it has a bad % escape');
  };
  if (query) refuse('a search in a URL is not supported');
  if (!HOST.test(host) && (host !== '' || scheme !== 'news')) refuse('it names no server');
  if (/^[^;]*:/.test(login))
    throw new MailError('usage', 'Leave the password out of the URL: it is asked for');
  const user = decode(login.replace(/;.*/s, '')).replace(/["\\]/g, '\\$&');
  const flags = `${/^(?:imaps|snews|nntps)$/.test(scheme) ? '/ssl' : ''}${user && `/user="${user}"`}`;

  const asUsual = (server: string): string =>
    configured.map(serverPart).find((each) => isSameAccount(each, server, /:\d+$/.test(host))) ?? server;

  if (scheme.startsWith('imap')) {
    const label = decode(path.replace(/\/?(?:;.*)?$/s, '')) || 'INBOX';
    const [uid, uidValidity] = [/;uid=(\d+)/i, /;uidvalidity=(\d+)/i].map(
      (pattern) => pattern.exec(path)?.[1],
    );
    return {
      fullName: asUsual(`{${host}${flags}/norsh}`) + label,
      label,
      message: namedUid(uid, uidValidity),
    };
  }
  const [, group = '', article] =
    /^([^/@*]+)(?:\/(\d*))?$/.exec(decode(path)) ?? refuse('it names no one newsgroup');
  const server = host && asUsual(`{${host}/nntp${flags}}`);
  return { fullName: `${server}#news.${group}`, label: group, message: namedUid(article, undefined) };
}

function isSameAccount(configured: string, asked: string, hasPort: boolean): boolean {
  const [known, wanted] = [parseMailboxName(configured).server, parseMailboxName(asked).server];
  if (!known || known.service !== wanted?.service) return false;
  if (known.host.toLowerCase() !== wanted.host.toLowerCase()) return false;
  if (wanted.security === 'tls' && known.security !== 'tls') return false;
  return (!hasPort || known.port === wanted.port) && (wanted.user === null || known.user === wanted.user);
}

function namedUid(uid: string | undefined, uidValidity: string | undefined): NamedUid | undefined {
  return uid ? { uid: Number(uid), uidValidity: uidValidity ? Number(uidValidity) : undefined } : undefined;
}
