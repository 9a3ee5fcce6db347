import { closeSync, existsSync, openSync, readSync, statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import type { Environment } from '../../system/user-directories.js';
import type { MailboxName } from '../mailbox-name.js';

const MBOX_START = 'From ';

/** Where this machine delivers the user's mail. */
export function systemMailbox(environment: Environment, login: string): string {
  if (environment.MAIL) return resolve(environment.MAIL);
  const oldSpool = `/usr/spool/mail/${login}`;
  return existsSync(oldSpool) ? oldSpool : `/var/mail/${login}`;
}

export function isSystemInbox({ server, format, path }: MailboxName): boolean {
  return !server && !format && path.toUpperCase() === 'INBOX';
}

/**
 * Replaces a local INBOX with what it stands for: the system mailbox or, for someone who keeps a ~/mbox, that file
 * with new mail moved into it. As the source of a move it is always the system mailbox.
 */
export function expandInbox(name: MailboxName, home: string, spool: string): MailboxName {
  const source = nameOfFile(spool);
  if (name.move) {
    const destination = expandInbox(name.move.destination, home, spool);
    const move = { source: isSystemInbox(name.move.source) ? source : name.move.source, destination };
    return { ...destination, text: name.text, move };
  }
  if (!isSystemInbox(name)) return name;
  const destination = nameOfFile(join(home, 'mbox'));
  return isMbox(destination.path) ? { ...destination, move: { source, destination } } : source;
}

function nameOfFile(path: string): MailboxName {
  return { text: path, server: null, format: null, path };
}

function isMbox(path: string): boolean {
  let descriptor: number | undefined;
  try {
    if (!statSync(path).isFile()) return false;
    descriptor = openSync(path, 'r');
    const start = Buffer.alloc(MBOX_START.length);
    return readSync(descriptor, start) === 0 || start.toString('latin1') === MBOX_START;
  } catch {
    return false;
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}
