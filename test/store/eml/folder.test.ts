import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { crlf, expectFailure, letter, readSection, recordEvents, subjectsOf } from '../contract/harness.js';
import { localAccount, name } from '../local/support.js';
import { FROM, messagesOf } from '../mbox/boxes.js';

const CASES = join(import.meta.dirname, '../../../../shared/cases');
const TEXT = `From: Ann <ann@example.org>\nSubject: plans\nStatus: RO\n\nCaf\xe9\n${FROM}No line end`;

function accountWith(text: string | Buffer) {
  const account = localAccount();
  account.write('saved', typeof text === 'string' ? Buffer.from(text, 'latin1') : text);
  return account;
}

it.each([
  ['LF', TEXT],
  ['CRLF', crlf(TEXT)],
  ['a byte order mark', `\xef\xbb\xbf${crlf(TEXT)}`],
  ['long fields first', `X-Report: ${'word\n '.repeat(2000)}end\n${TEXT}`],
  ['a local sender', 'From: root\nDate: Tue, 5 Mar 2024 10:00:00 +0000\nSubject: plans\n\nDone.\n'],
  ['names in lower case', 'subject: plans\nmessage-id: <1@example.org>\n'],
])('opens a message with %s, byte for byte', async (_, text) => {
  const folder = await accountWith(text).open('saved');
  expect([await messagesOf(folder), await subjectsOf(folder)]).toEqual([[text], ['plans']]);
  expect((await folder.summaries([2, 1])).map(({ size }) => size)).toEqual([crlf(text).length]);
});

it.each([
  ['lines that end in CR', Buffer.from(TEXT.replaceAll('\n', '\r'))],
  ['UTF-16', Buffer.from(`\ufeff${TEXT}`, 'utf16le')],
])('turns a file with %s into mail', async (_, bytes) => {
  const folder = await accountWith(bytes).open('saved');
  expect(await readSection(folder, 1)).toBe(Buffer.from(TEXT).toString('latin1'));
});

it.each([
  'smtp-server=mail.example.org:587\nalt-addresses=ann@example.org\n',
  'name: report\nfrom: ann@example.org\nto: bob@example.org\nsubject: weekly\ndate: 2024-03-05 10:00\n',
  'Subject: The causes of the war\n\nFrom: ann@example.org\n',
  'Title: My summer\nDate: 5 March 2024\nSubject: English\nFrom: Ann\n\nIt rained.\n',
  'Package: pinyon\nMaintainer: Ann <ann@example.org>\nDate: Tue, 5 Mar 2024 10:00:00 +0000\n',
  'Note: ask ann@example.org\n',
])('does not take %j for mail', async (text) => {
  await expectFailure(accountWith(text).open('saved'), 'format', /it is not a mail folder$/);
});

it('never changes or removes the file', async () => {
  const { open, store, fingerprint } = accountWith(TEXT);
  const before = fingerprint('');
  const folder = await open('saved');
  expect([folder.readOnly, folder.readOnlyReason]).toEqual([true, 'saved is a single message, not a folder']);
  await expectFailure(folder.changeFlags([1], { add: ['\\Deleted'] }), 'read-only');
  await expectFailure(folder.expunge(), 'read-only');
  await expectFailure(readSection(folder, 2), 'not-found');
  await expectFailure(store.append(name('saved'), [letter('a')]), 'read-only', /no mail can be added/);
  await expectFailure(store.remove(name('saved')), 'read-only');
  await expectFailure(store.create(name('#driver.eml/other')), 'unsupported');
  expect(await store.status(name('saved'))).toMatchObject({ messages: 1, unseen: 1, uidNext: 2 });
  await folder.close();
  await expectFailure(folder.uids(), 'closed');
  expect(fingerprint('')).toEqual(before);
});

it('goes stale when the file is given another message', async () => {
  const { open, write } = accountWith(TEXT);
  const folder = await open('saved');
  const seen = recordEvents(folder);
  await folder.check();
  write('saved', letter('other').content);
  await folder.check();
  await expectFailure(folder.uids(), 'stale');
  expect(seen.events).toEqual([{ type: 'reset' }]);
  expect((await open('saved')).uidValidity).not.toBe(folder.uidValidity);
});

it('lists a directory of saved messages as a directory of files', async () => {
  const { store, write } = localAccount();
  for (const file of ['1.eml', '2.eml', 'box']) write(`saved/${file}`, file === 'box' ? '' : TEXT);
  expect((await store.list(name('sa*'))).map(({ path, attributes }) => [path, attributes[0]])).toEqual([
    ['saved', '\\Noselect'],
    ...['1.eml', '2.eml', 'box'].map((file) => [`saved/${file}`, '\\Noinferiors']),
  ]);
});

it.runIf(existsSync(CASES))('opens each awkward message', async () => {
  const { open } = localAccount();
  for (const file of readdirSync(CASES).filter((each) => each.endsWith('.eml'))) {
    const path = join(CASES, file);
    expect(await messagesOf(await open(path))).toEqual([readFileSync(path, 'latin1')]);
  }
});
