// Where on this machine a local name leads.
import { join, resolve } from 'node:path';
import { MailError } from '../../system/errors.js';
import { resolveFromHome } from '../../system/user-directories.js';
import type { MailboxName } from '../mailbox-name.js';
import { readProfile } from '../mh/profile.js';
import { homeOfUser } from './account-home.js';

/** Each is the home of an account that the administrator makes for the purpose. */
const SHARED_ACCOUNTS: Readonly<Record<string, string>> = {
  public: 'imappublic',
  shared: 'imapshared',
  ftp: 'ftp',
};
const SHARED = /^#(public|shared|ftp)\//i;
const MH = /^#mh(?:\/|inbox$)/i;
const OTHER_USER = /^~([^/]+)/;

/** False for a name on a server, and for a namespace such as `#news.` that is some other driver's. */
export function isLocalName({ server, format, path }: MailboxName): boolean {
  return !server && (format !== null || !path.startsWith('#') || MH.test(path) || SHARED.test(path));
}

export function isMhName({ text, path }: MailboxName): boolean {
  return MH.test(text) || MH.test(path);
}

/** Absolute. */
export function localPath(path: string, home: string): string {
  const under = (directory: string, prefix: string): string =>
    resolve(join(directory, path.slice(prefix.length)));
  const [mh] = MH.exec(path) ?? [];
  if (mh) {
    const { mailDirectory, inbox } = readProfile(home);
    const isInbox = !mh.endsWith('/') || path.slice(mh.length) === 'INBOX';
    return isInbox ? resolve(mailDirectory, inbox) : under(mailDirectory, mh);
  }
  const [shared, namespace = ''] = SHARED.exec(path) ?? [];
  const [tilde, namedUser] = OTHER_USER.exec(path) ?? [];
  const [prefix, user] = shared ? [shared, SHARED_ACCOUNTS[namespace.toLowerCase()]] : [tilde, namedUser];
  if (!prefix || !user) return resolveFromHome(path, home);
  const directory = homeOfUser(user);
  if (directory) return under(directory, prefix);
  throw new MailError(
    'not-found',
    `Cannot find ${path}: ${prefix} is the home of the user ${user}, and there is no such user`,
  );
}
