import { describe, expect, it } from 'vitest';
import { lacks } from '../../support/peers.js';
import {
  crlf,
  expectFailure,
  flagsOf,
  letters,
  readSection,
  recordEvents,
  subjectsOf,
} from '../contract/harness.js';
import { openThroughProxy, useDovecot } from './account.js';

const PARTS =
  'Content-Type: multipart/mixed; boundary=b\n\n--b\n\nOne\n--b\nContent-Type: image/png\n\nTwo\n--b--\n';
const tagged = (answer: string) => answer.slice(answer.lastIndexOf('\n', answer.length - 2) + 1);

describe.skipIf(lacks('dovecot-imapd', 'openssl'))('an IMAP server that misbehaves', () => {
  const dovecot = useDovecot();
  const start = () => openThroughProxy(dovecot(), [{ content: Buffer.from(PARTS) }, ...letters('b')]);

  it.each([
    ['cut short', '("text" "plain")'],
    ['unbalanced', '(("text" "plain" NIL'],
    ['NIL', 'NIL'],
    ['nested too deep', `${'('.repeat(200)}${')'.repeat(200)}`],
  ])('has a message parsed here when its BODYSTRUCTURE is %s', async (_, structure) => {
    const { proxy, folder, uids } = await start();
    const described = await folder.structure(uids[0]);
    proxy.rewrite = (answer) => answer.replace(/(UID 1 BODYSTRUCTURE) .*/, `$1 ${structure})`);
    expect((await folder.structure(uids[0])).children[1]).toEqual(described.children[1]);
    expect(await readSection(folder, uids[0], '2')).toBe('Two');
    expect(await folder.structure(uids[1])).toMatchObject({ type: 'text/plain' });
    expect(proxy.sent(/FETCH 1 .*PEEK\[\]/)).not.toEqual([]);
    expect(proxy.sent(/FETCH 2 .*PEEK/)).toEqual([]);
  });

  it.each([
    ['nothing', tagged],
    ['NIL', (answer: string) => answer.replace(/\{\d+\}\r\n.*\)\r\n(?=\w+ OK)/s, 'NIL)\r\n')],
    ['an empty string', (answer: string) => answer.replace(/\{\d+\}\r\n.*\)\r\n(?=\w+ OK)/s, '"")\r\n')],
  ])('never passes %s off as a message or a part', async (_, spoil) => {
    const { proxy, folder, uids } = await start();
    proxy.rewrite = (answer, command) => (command.includes('PEEK') ? spoil(answer) : answer);
    await expectFailure(readSection(folder, uids[0]), 'protocol', /sent nothing/);
    await expectFailure(readSection(folder, uids[0], '2'), 'protocol', /sent nothing/);
  });

  it('fails, rather than hide messages, when it sends no summaries or no UIDs', async () => {
    const { proxy, store, name, folder, uids } = await start();
    proxy.rewrite = (answer, command) => (/FETCH|SEARCH|SORT/.test(command) ? tagged(answer) : answer);
    await expectFailure(folder.summaries(uids), 'protocol');
    await expectFailure(folder.flags(uids), 'protocol');
    expect(await folder.native!.sort([{ field: 'size' }])).toBeNull();
    await expectFailure(store.open(name()), 'protocol', /listed none/);
  });

  it.each([
    ['ignores ranges', (command: string) => command.replace(/<\d+\.\d+>/, '')],
    ['cuts ranges short', (command: string) => command.replace(/\.\d+>/, '.100000>')],
  ])('gives the whole message when it %s', async (_, change) => {
    const text = crlf(
      `Subject: long\n\n${Array.from({ length: 100_000 }, (__, line) => `${line}\n`).join('')}`,
    );
    const { proxy, folder, uids } = await openThroughProxy(dovecot(), [{ content: Buffer.from(text) }]);
    proxy.onCommand = change;
    expect((await readSection(folder, uids[0])) === text).toBe(true);
  });

  it('falls back to the whole header when it cannot pick fields', async () => {
    const { proxy, folder } = await start();
    proxy.onCommand = (command) => command.replace(/ BODY.PEEK\[HEADER.FIELDS.*\]/, '');
    expect(await subjectsOf(folder)).toEqual(['', 'b']);
  });

  it.each([
    ['refuses', 'STORE 99 FLAGS ()', /the server said/],
    ['ignores', 'NOOP', /ignored the change/],
  ])('shows a flag at once, and puts it back when the server %s it', async (_, instead, reason) => {
    const { proxy, folder, uids } = await start();
    await folder.flags(uids);
    const seen = recordEvents(folder);
    proxy.onCommand = (command) => (command.includes('STORE') ? instead : command);
    const changing = folder.changeFlags([uids[0]], { add: ['\\Flagged'] });
    expect(seen.flags().get(uids[0])).toEqual(['\\Flagged']);
    await expectFailure(changing, 'refused', reason);
    expect(seen.flags().get(uids[0])).toEqual([]);
    expect(await flagsOf(folder)).toEqual([[], []]);
  });

  it('fails a copy that is refused because messages no longer exist', async () => {
    const { proxy, folder, name, uids } = await start();
    proxy.rewrite = (answer, command) =>
      command.includes('COPY')
        ? tagged(answer).replace(/OK.*/, 'NO Some of the requested messages no longer exist.')
        : answer;
    await expectFailure(folder.copyTo!(uids, name()), 'refused');
  });

  it('opens read-only, and says why, when it refuses SELECT', async () => {
    const { proxy, store, name } = await start();
    proxy.rewrite = (answer, command) =>
      command.startsWith('SELECT') ? tagged(answer).replace(/OK.*/, 'NO Permission denied') : answer;
    expect(await store.open(name())).toMatchObject({ readOnly: true, readOnlyReason: 'Permission denied' });
  });

  it('is given back a folder name that it did not encode', async () => {
    const { proxy, store, name } = await start();
    await store.create(name('R&D'));
    proxy.rewrite = (answer) => answer.replace('R&-D', 'R&D');
    proxy.onCommand = (command) => command.replace('R&-D', 'wrong').replace('R&D', 'R&-D');
    expect(await store.list(name('R*'))).toMatchObject([{ path: 'R&D' }]);
    expect(await store.status(name('R&D'))).toMatchObject({ messages: 0 });
  });
});
