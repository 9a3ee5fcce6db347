import { once } from 'node:events';
import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { type FolderEvent, MailStore } from '../../src/index.js';
import { useDovecot } from '../store/imap/account.js';
import { lacks } from '../support/peers.js';
import { tempDirectory } from '../support/temp.js';
import { failsWith, letter, mailStore, memoryDriver } from './support.js';

const namesOf = (entries) => entries.map(({ name }) => name).sort();

/** `account` gives a store, and what goes before the name of each of its folders. */
function itWorksAsAStore(account: () => { mail: MailStore; at: string; delimiter?: string }) {
  it('lists, moves, empties and removes folders', async () => {
    const { mail, at, delimiter = '/' } = account();
    const [top, inner] = [`${at}top`, `${at}top${delimiter}Köln`];
    await mail.create(`${top}${delimiter}a`);
    await mail.create(`${at}Köln`);
    await mail.append(`${at}Köln`, [letter('dom'), letter('rhein')]);
    expect(await mail.moveUnder(`${at}Köln`, top)).toBe(inner);

    expect(namesOf(await mail.list(`${at}t%`))).toEqual([top]);
    const [root, ...others] = await mail.tree(`${at}t*`);
    expect([root.name, others, namesOf(root.children)]).toEqual([top, [], [inner, `${top}${delimiter}a`]]);
    expect(namesOf(await mail.list(`${at}*`, { containing: 'RHEIN' }))).toEqual([inner]);
    await expect(mail.create(inner)).rejects.toMatchObject(failsWith('exists'));
    await expect(mail.remove(inner)).rejects.toThrow('without force: it has 2 messages');
    expect(await mail.status(inner)).toMatchObject({ messages: 2, unseen: 2, uidNext: 3 });
    expect(await mail.empty(inner)).toBe(2);
    await mail.remove(inner);
    await expect(mail.open(inner)).rejects.toMatchObject(failsWith('not-found'));
    await mail.append(`${top}${delimiter}a`, letter('last'));
    await mail.remove(`${top}${delimiter}a`, { force: true });
    expect(await mail.list(`${top}${delimiter}*`)).toEqual([]);
  });

  it('reads, changes, moves and tells of messages', async () => {
    const { mail, at } = account();
    const received = new Date('2024-03-05T12:00:00Z');
    await mail.create(`${at}in`);
    await mail.create(`${at}out`);
    const messages = [letter('b', { flags: ['\\Deleted'] }), letter('c', { received }), letter('a')];
    expect(await mail.append(`${at}in`, messages)).toEqual([1, 2, 3]);
    const folder = await mail.open(`${at}in`);
    const events: FolderEvent[] = [];
    folder.watch((event) => events.push(event));

    expect(await folder.message(2).text()).toBe('About c\n');
    expect(await folder.search('SEEN')).toEqual([]);
    expect(await folder.sort(['subject'])).toEqual([3, 1, 2]);
    expect(folder.permanentFlags).toContain('\\*');
    await Promise.all(['Work', '\\Seen'].map((flag) => folder.changeFlags(2, { add: [flag] })));
    expect(await folder.move([2], `${at}out`)).toEqual([1]);
    expect([await folder.uids(), await folder.uidAt(2), await folder.numberOf(3)]).toEqual([[1, 3], 3, 2]);
    expect([await folder.uidAt(0), await folder.numberOf(2)]).toEqual([null, null]);
    expect(events).toContainEqual({ type: 'removed', uids: [2] });
    await expect(folder.message(2).source()).rejects.toMatchObject(failsWith('not-found'));
    expect(await folder.expunge({ only: 3 })).toEqual([]);
    expect(await folder.expunge()).toEqual([1]);

    const out = await mail.open(`${at}out`, { readOnly: true });
    const flags = expect.arrayContaining(['Work', '\\Seen']);
    const size = letter('c').content.length;
    expect(await out.summaries([1, 9])).toMatchObject([{ uid: 1, subject: 'c', received, size, flags }]);
    await expect(out.changeFlags(1, { set: [] })).rejects.toMatchObject(failsWith('read-only'));
    await expect(out.uids({ signal: AbortSignal.abort() })).rejects.toMatchObject(failsWith('cancelled'));
    await mail.close();
    await expect(folder.search('ALL')).rejects.toMatchObject(failsWith('closed'));
    await expect(mail.status(`${at}in`)).rejects.toMatchObject(failsWith('closed'));
  });
}

describe('local folders', () => {
  itWorksAsAStore(() => ({ at: `${tempDirectory()}/`, mail: mailStore() }));

  it('start at the working directory, whatever it is called', async () => {
    const [before, parent] = [process.cwd(), tempDirectory()];
    onTestFinished(() => process.chdir(before));
    for (const directory of ['100%', '100 more']) mkdirSync(join(parent, directory));
    process.chdir(join(parent, '100%'));
    const mail = mailStore();
    await mail.create('INBOX');
    for (const name of ['a', '#md/b', './#c', '../100 more/d', '~/e']) await mail.create(name);
    await mail.append('./#c', letter('needle'));
    writeFileSync('README', 'No mail here, only a needle\n');
    expect([existsSync('b/cur'), existsSync(join(process.env.HOME!, 'e'))]).toEqual([true, true]);
    expect(namesOf(await mail.list('*'))).toEqual(['./#c', 'INBOX', 'README', 'a', 'b']);
    expect(namesOf(await mail.list('%', { containing: 'needle' }))).toEqual(['./#c']);
    await mail.subscribe('a');
    await mail.subscribe('b');
    await mail.unsubscribe('b');
    expect(namesOf(await mail.list('*', { subscribedOnly: true }))).toEqual(['a']);
    expect((await mail.status('#move+a+./#c')).messages).toBe(1);
  });

  it('refuse bad arguments, and nothing changes', async () => {
    const name = join(tempDirectory(), 'box');
    const mail = mailStore();
    await mail.create(name);
    await mail.append(name, letter('kept', { flags: ['\\Deleted'] }));
    const folder = await mail.open(name);
    const calls = [
      () => mail.open(''),
      () => mail.connect(name),
      () => mail.append(name, 'text'),
      () => mail.append(name, letter('x', { received: new Date('never') })),
      () => folder.expunge([2]),
      () => folder.expunge(2),
      () => folder.changeFlags(1, { add: 'Work' }),
      () => folder.changeFlags('1:*', { set: [] }),
      () => folder.sort(['colour']),
      () => folder.threads('none'),
      () => folder.search('FROM'),
      () => folder.search(),
      () => folder.search({ type: 'or', keys: [{ type: 'from', text: 'ann' }] }),
      () => folder.search({ type: 'not', key: { type: 'body' } }),
      async () => folder.watch(() => {}, { pollMs: 0 }),
      async () => new MailStore({ timeoutMs: Infinity }),
    ];
    for (const call of calls) await expect(call(), String(call)).rejects.toMatchObject(failsWith('usage'));
    expect(await folder.search('DELETED')).toEqual([1]);
    expect((await mail.status(name)).messages).toBe(1);
  });
});

describe('a custom driver', () => {
  itWorksAsAStore(() => ({ at: '{memory/', mail: mailStore({ drivers: [memoryDriver().driver] }) }));

  it('needs only to list and read, and threads to any depth', async () => {
    const messages = Array.from({ length: 20_000 }, (_, index) => ({
      uid: index + 1,
      received: new Date(0),
    }));
    const read = (uid) => `Message-ID: <${uid}@x>\nReferences: <${uid - 1}@x>\n\n`;
    const mail = mailStore({
      drivers: [{ accepts: () => true, open: () => ({ messages: () => messages, read }) }],
    });
    const folder = await mail.open('INBOX');
    let [last] = await folder.threads();
    while (last.children.length > 0) [last] = last.children;
    expect([last.uid, folder.readOnly]).toEqual([20_000, true]);
    await expect(folder.move(1, 'other')).rejects.toMatchObject(failsWith('read-only'));
    await expect(folder.copy(1, 'other')).rejects.toMatchObject(failsWith('unsupported'));
    await expect(mail.list('*')).rejects.toMatchObject(failsWith('unsupported'));
  });

  it('is polled through a failure, until it is renumbered', async () => {
    const { driver, folders } = memoryDriver();
    const mail = mailStore({ drivers: [driver] });
    await mail.create('{memory');
    const [folder, source] = [await mail.open('{memory'), folders.get('{memory')!];
    const events: FolderEvent[] = [];
    folder.watch((event) => events.push(event), { pollMs: 5 });
    const messages = source.messages.bind(source);
    source.messages = () => Promise.reject(new Error('database is away'));
    await expect
      .poll(() => events[0])
      .toMatchObject({ error: { message: 'Cannot check {memory: database is away' } });
    source.messages = messages;
    await source.append!({ content: Buffer.from('\n'), flags: [], received: new Date() });
    await expect.poll(() => events.at(-1)).toEqual({ type: 'added', uids: [1] });
    Object.assign(source, { uidValidity: 2 });
    await expect.poll(() => events.at(-1)).toEqual({ type: 'reset' });
    await expect(folder.changeFlags(1, { set: [] })).rejects.toMatchObject(failsWith('stale'));
  });
});

describe.skipIf(lacks('dovecot-imapd'))('on Dovecot', () => {
  const dovecot = useDovecot({ tls: false });
  const server = (flags = `/user=${dovecot().newUser()}`) => `{127.0.0.1:${dovecot().port}${flags}}`;
  const logIn = () => ({ password: dovecot().password });

  itWorksAsAStore(() => ({ mail: mailStore({ logIn }), at: server(), delimiter: '.' }));

  it('asks for a log-in as often as allowed, and traces without the password', async () => {
    const [asked, lines, notes] = [[], [], []];
    const thirdTime = ({ service }, attempt) => {
      asked.push(`${service} ${attempt}`);
      return { user: 'ann', password: attempt < 3 ? 'wrong' : dovecot().password };
    };
    await expect(mailStore({ logIn: thirdTime }).connect(server(''))).rejects.toMatchObject(
      failsWith('auth'),
    );
    expect(asked.splice(0)).toEqual(['imap 1']);
    const listeners = { trace: ({ text }) => lines.push(text), log: (note) => notes.push(note) };
    await mailStore({ logIn: thirdTime, logInTries: 3, ...listeners }).connect(server(''));
    expect(asked).toEqual(['imap 1', 'imap 2', 'imap 3']);
    expect(notes.join()).toContain('127.0.0.1');
    expect(lines.join()).toContain('LIST');
    expect(lines.join()).not.toContain(btoa(`\0ann\0${dovecot().password}`));
    await expect(mailStore({ logIn }).connect(server(''))).rejects.toThrow('logIn gave no user');
  });

  it('refuses to log in unencrypted when told to', async () => {
    const mail = mailStore({ logIn, requireEncryption: true });
    await expect(mail.connect(server('/notls/user=ann'))).rejects.toMatchObject(failsWith('tls'));
  });

  it('hears of new mail without polling, and moves a folder to the top', async () => {
    const [mail, other, at] = [mailStore({ logIn }), mailStore({ logIn }), server()];
    const folder = await mail.open(at);
    const heard = new Promise((resolve) => folder.watch(resolve));
    await other.append(at, letter('new'));
    expect(await heard).toEqual({ type: 'added', uids: [1] });
    await mail.create(`${at}a.b`);
    expect(await mail.moveUnder(`${at}a.b`, at)).toBe(`${at}b`);
    await expect(mail.rename(`${at}b`, '~/b')).rejects.toThrow('different accounts');
  });

  it('goes through a tunnel, with no log-in', async () => {
    const relay = `const socket = net.connect(${dovecot().port}, '127.0.0.1');
      socket.once('data', () => socket.write('a LOGIN ann ${dovecot().password}\\r\\n', () =>
        socket.once('data', () => (console.log('* PREAUTH ready\\r'), process.stdin.pipe(socket).pipe(process.stdout)))));`;
    const mail = mailStore({ tunnel: () => [process.execPath, '-e', relay] });
    expect(namesOf(await mail.list(`${server('')}*`))).toEqual([`${server('')}INBOX`]);
  });

  it('gives up on a silent server', async () => {
    const silent = createServer((socket) => socket.on('error', () => {})).listen(0, '127.0.0.1');
    onTestFinished(() => void silent.close());
    await once(silent, 'listening');
    for (const service of ['imap', 'pop3', 'nntp']) {
      const name = `{127.0.0.1:${silent.address().port}/${service}}`;
      await expect(mailStore({ timeoutMs: 50 }).connect(name)).rejects.toMatchObject(failsWith('timeout'));
    }
  });
});
