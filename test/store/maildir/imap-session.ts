import { once } from 'node:events';
import { mkdirSync } from 'node:fs';
import { execFileSync } from 'node:child_process';
import { connect } from 'node:net';
import { dirname } from 'node:path';
import { createInterface } from 'node:readline';
import type { Dovecot } from '../../support/dovecot.js';

/** A new user's empty Maildir, owned as Dovecot needs, and bare IMAP to it so that none of our code is between. */
export async function dovecotAccount(dovecot: Dovecot) {
  const user = dovecot.newUser();
  const maildir = dovecot.maildirOf(user);
  for (const directory of ['cur', 'new', 'tmp']) mkdirSync(`${maildir}/${directory}`, { recursive: true });
  if (process.getuid!() === 0) execFileSync('chown', ['-R', 'nobody:', dirname(maildir)]);

  const socket = connect(dovecot.port, '127.0.0.1').unref();
  socket.on('error', () => {});
  await once(socket, 'connect');
  const lines = createInterface({ input: socket, crlfDelay: Infinity })[Symbol.asyncIterator]();
  /** Gives the untagged lines of the answer. */
  const ask = async (command: string) => {
    socket.write(`tag ${command}\r\n`);
    const answer: string[] = [];
    for (;;) {
      const { value, done } = await lines.next();
      if (!done && value.startsWith('tag OK')) return answer.join('\n');
      if (done || value.startsWith('tag ')) throw new Error(`${command}: ${value}\n${dovecot.log()}`);
      answer.push(value);
    }
  };
  await ask(`LOGIN ${user} "${dovecot.password}"`);
  return { maildir, ask };
}

export const literal = (text: string) => `{${Buffer.byteLength(text)}+}\r\n${text}`;
