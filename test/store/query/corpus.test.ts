// Real mail, beside Dovecot. Runs when PINYON_CORPUS names a directory with one message to a file.
import { readdirSync, readFileSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { useDovecot } from '../imap/account.js';
import { localAccount } from '../local/support.js';
import { dovecotAccount, literal } from '../maildir/imap-session.js';
import { orders, searchDifferences } from './comparison.js';

const CORPUS = process.env.PINYON_CORPUS;
const FIRST_ARRIVAL = Date.UTC(2002, 6, 1) / 1000;

const ALIKE = [
  ...['BEFORE', 'ON', 'SINCE'].flatMap((key) => [`${key} 1-Aug-2002`, `SENT${key} 1-Aug-2002`]),
  ...['FROM', 'TO', 'CC', 'BCC', 'SUBJECT', 'HEADER From', 'HEADER Received'].flatMap((key) =>
    ['', 'yahoo', 'free', 'missing', ', ', '(', '<', ';'].map((text) => `${key} ${literal(text)}`),
  ),
  'LARGER 4000',
  'SMALLER 2000',
  'BODY "click here"',
  'BODY unsubscribe',
  'TEXT ") by "',
  'TEXT boundary',
];
/** Where a charset is undeclared or wrong, Dovecot finds nothing and we may find the text. */
const AT_LEAST = ['BODY "é"', 'TEXT "£"', 'SUBJECT "ç"', 'BODY "--"'];

function fill(maildir: string, directory: string) {
  const messages = readdirSync(directory, { recursive: true, encoding: 'utf8' })
    .sort()
    .map((name) => join(directory, name))
    .filter((path) => statSync(path).isFile())
    .map((path) => readFileSync(path, 'latin1').replace(/^From .*\n/, ''))
    .filter((text) => /^[\w-]+:/.test(text));
  for (const [index, text] of messages.entries()) {
    const arrival = FIRST_ARRIVAL + index * 1000;
    const path = join(maildir, 'cur', `${arrival}.M1.corpus:2,`);
    writeFileSync(path, text, 'latin1');
    utimesSync(path, arrival, arrival);
  }
  return messages.length;
}

describe.runIf(CORPUS)('a corpus of real mail', () => {
  const dovecot = useDovecot({ tls: false });

  it('is searched, sorted and threaded as Dovecot does it', { timeout: 20 * 60_000 }, async () => {
    const { maildir, ask } = await dovecotAccount(dovecot());
    const count = fill(maildir, CORPUS!);
    expect(count).toBeGreaterThan(0);
    expect(await ask('EXAMINE INBOX')).toContain(`* ${count} EXISTS`);
    const folder = await localAccount().open(maildir, { readOnly: true });

    const { ours, theirs } = await orders(folder, ask);
    expect.soft(ours).toEqual(theirs);
    expect.soft(await searchDifferences(folder, ask, ALIKE)).toEqual([]);
    expect((await searchDifferences(folder, ask, AT_LEAST)).filter(({ missed }) => missed.length)).toEqual(
      [],
    );
  });
});
