import { chmodSync, mkdirSync, readdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { NewMessage } from '../../../src/store/contract.js';
import type { Dovecot } from '../../support/dovecot.js';

let delivered = 0;

/** Delivers to the user's Maildir, as a mail server would. */
export function deliver(dovecot: Dovecot, user: string, messages: NewMessage[]) {
  const maildir = dovecot.maildirOf(user);
  for (const path of [
    dirname(maildir),
    maildir,
    ...['cur', 'new', 'tmp'].map((part) => join(maildir, part)),
  ]) {
    mkdirSync(path, { recursive: true });
    chmodSync(path, 0o777);
  }
  for (const { content } of messages) {
    const name = `${1_700_000_000 + ++delivered}.test`;
    writeFileSync(join(maildir, 'tmp', name), content);
    renameSync(join(maildir, 'tmp', name), join(maildir, 'new', name));
  }
}

/** The files of the user's messages, by subject. */
export function filesOnServer(dovecot: Dovecot, user: string) {
  const paths = ['cur', 'new'].flatMap((part) => {
    const directory = join(dovecot.maildirOf(user), part);
    return readdirSync(directory).map((name) => join(directory, name));
  });
  return Object.fromEntries(
    paths.map((path) => [/^Subject: (.*)/m.exec(readFileSync(path, 'utf8'))![1], path]),
  );
}
