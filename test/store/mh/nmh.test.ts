import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { describe, expect, it } from 'vitest';
import { lacks } from '../../support/peers.js';
import {
  expectFailure,
  flagsOf,
  letter,
  letters,
  recordEvents,
  subjectsOf,
  uidsOf,
} from '../contract/harness.js';
import { localAccount, name } from '../local/support.js';

async function nmhAccount(profile = 'Unseen-Sequence: unseen\n') {
  const account = localAccount();
  account.write('.mh_profile', `Path: post\n${profile}`);
  account.write('post/context');
  const nmh = async (command: string, input: Buffer | string = '') => {
    const [program, ...words] = command.split(' ');
    const path = `${program === 'rcvstore' ? '/usr/lib/mh' : '/usr/bin/mh'}/${program}`;
    const running = promisify(execFile)(path, words, { env: { HOME: account.home } });
    running.child.stdin!.on('error', () => {}).end(input);
    const { stdout, stderr } = await running;
    expect(stderr).toBe('');
    return stdout.trim();
  };
  await nmh('folder -create +inbox');
  const receive = (subject: string, day = 1) =>
    nmh('rcvstore +inbox', `Date: ${day} Jan 2024 10:00 +0000\nSubject: ${subject}\n\nText\n`);
  return { ...account, nmh, receive };
}

describe.skipIf(lacks('nmh'))('a folder shared with nmh', () => {
  it('is read by nmh as we wrote it', async () => {
    const { store, open, nmh } = await nmhAccount();
    await store.append(name('#mhinbox'), [letter('a', { flags: ['\\Deleted'] }), ...letters('b', 'c')]);
    await store.create(name('#mh/inbox/inner'));
    const folder = await open('#mhinbox');
    await folder.changeFlags([2], { add: ['\\Seen', '\\Answered', '$Forwarded', 'Work', '$Label1'] });
    await folder.expunge();
    expect(await nmh('scan -format %(msg)%{subject}')).toBe('2b\n3c');
    expect((await nmh('mark -list')).split('\n').sort()).toEqual([
      '$Label1: 2',
      'Work: 2',
      'forwarded: 2',
      'replied: 2',
      'unseen: 3',
    ]);
    expect(await nmh('folders -recurse -fast')).toBe('inbox\ninbox/inner');
  });

  it('shows what nmh does while it is open', async () => {
    const { open, nmh, receive } = await nmhAccount();
    await receive('a');
    await receive('b');
    const folder = await open('#mhinbox');
    const seen = recordEvents(folder);
    await receive('c');
    await nmh('rmm 1');
    await nmh('mark -sequence flagged 2');
    await nmh('mark -sequence unseen -delete 2');
    await folder.check();
    expect([seen.uids('removed'), seen.uids('added')]).toEqual([[1], [3]]);
    expect(seen.flags()).toEqual(new Map([[2, ['\\Flagged', '\\Seen']]]));
  });

  it.each([
    ['folder -pack', ['b', 'c']],
    ['sortm', ['c', 'b']],
  ])('goes stale at %s, and the flags follow their messages', async (command, order) => {
    const { open, nmh, receive } = await nmhAccount();
    for (const [index, subject] of ['a', 'b', 'c'].entries()) await receive(subject, 9 - index);
    await nmh('rmm 1');
    const folder = await open('#mhinbox');
    await folder.changeFlags([2], { add: ['\\Deleted'] });
    await nmh(command);
    await expectFailure(folder.expunge([2]), 'stale');
    const again = await open('#mhinbox');
    expect(again.uidValidity).not.toBe(folder.uidValidity);
    expect(await subjectsOf(again)).toEqual(order);
    await again.expunge();
    expect(await subjectsOf(again)).toEqual(['c']);
  });

  it('does not flag a new message that nmh gave an old number', async () => {
    const { open, nmh, receive } = await nmhAccount();
    await receive('a');
    const folder = await open('#mhinbox');
    await nmh('rmm -unlink 1');
    await receive('b');
    await expectFailure(folder.changeFlags([1], { add: ['\\Deleted'] }), 'stale');
    expect(await flagsOf(await open('#mhinbox'))).toEqual([[]]);
  });

  it('follows the profile', async () => {
    const profile = 'mh-sequences: .seqs\nunseen-sequence: unread\n  fresh\nPrevious-Sequence: pseq\n';
    const { store, open, nmh, receive } = await nmhAccount(profile);
    await receive('a');
    await nmh('scan 1');
    const folder = await open('#mhinbox');
    expect(await flagsOf(folder)).toEqual([[]]);
    await folder.changeFlags([1], { add: ['\\Seen'] });
    await store.append(name('#mhinbox'), letters('b'));
    expect(await nmh('mark -list -sequence unread -sequence fresh')).toBe('unread: 2\nfresh: 2');
  });

  it.each(['fcntl', 'flock'])('loses no mark while both make them under %s locking', async (locking) => {
    const { store, open, nmh } = await nmhAccount(`datalocking: ${locking}\n`);
    await store.append(name('#mhinbox'), letters('a', 'b', 'c', 'd'));
    const folder = await open('#mhinbox');
    for (const uid of await uidsOf(folder)) {
      await Promise.all([nmh(`mark -sequence theirs ${uid}`), folder.changeFlags([uid], { add: ['ours'] })]);
    }
    await folder.check();
    expect(await flagsOf(folder)).toEqual(Array.from({ length: 4 }, () => ['ours', 'theirs']));
  });
});
