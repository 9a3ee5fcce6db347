import { openSync } from 'node:fs';
import { ReadStream } from 'node:tty';
import { serverLabel } from '../auth/parse-server.js';
import type { LoginPrompter } from '../auth/passwords.js';
import { complain } from './output.js';

const CANCEL_KEYS = ['\x03', '\x04'];
const ERASE_KEYS = ['\x7f', '\b'];

/** Whether someone is there to answer. Standard input may be the message, so the answers come from /dev/tty. */
export function canAsk(): boolean {
  return process.stderr.isTTY;
}

export const terminalLogin: LoginPrompter = {
  refused: (server, user) => complain(`${serverLabel(server)} refused the password for ${user}`),
  async askUser(server, suggested) {
    const answer = await askLine(`Login name on ${serverLabel(server)} [${suggested}]: `);
    return answer === '' ? suggested : answer;
  },
  askPassword: (server, user) => askLine(`Password for ${user} on ${serverLabel(server)}: `, true),
};

/** Null when the user cancels. */
async function askLine(question: string, isSecret: boolean = false): Promise<string | null> {
  const keyboard = new ReadStream(openSync('/dev/tty', 'r')).setRawMode(true).setEncoding('utf8');
  const typed: string[] = [];
  const echo = (text: string): boolean => isSecret || process.stderr.write(text);
  process.stderr.write(question);
  try {
    for await (const chunk of keyboard.iterator({ destroyOnReturn: false }) as AsyncIterable<string>) {
      for (const character of chunk) {
        if (character === '\r' || character === '\n') return typed.join('');
        if (CANCEL_KEYS.includes(character)) return null;
        if (ERASE_KEYS.includes(character)) {
          if (typed.pop() !== undefined) echo('\b \b');
        } else if (character >= ' ') {
          typed.push(character);
          echo(character);
        }
      }
    }
    return null;
  } finally {
    keyboard.setRawMode(false).destroy();
    process.stderr.write('\n');
  }
}
