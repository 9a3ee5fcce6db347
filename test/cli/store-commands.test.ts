import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { type Dovecot, startDovecot } from '../support/dovecot.js';
import { Home, letter, letters, mboxOf } from '../support/home.js';
import { lacks } from '../support/peers.js';

const AWKWARD = Buffer.from(
  'Subject: Awkward\nStatus: mine\n\nFrom here\n>From there\n.\ncaf\xe9 \x01\x01\x01\x01\n',
  'latin1',
);

async function expectDone(home: Home, args: string[], input?: Buffer) {
  const result = await home.run(args, input);
  expect(result).toMatchObject({ status: 0, stderr: '' });
  return result;
}

describe('choosing messages', () => {
  it('-search narrows -list, keeps the numbers, and threads only what it found', async () => {
    const reply = (subject: string, id: string) => letter(subject, { References: `<${id}@example.org>` });
    const home = new Home([
      letter('Other'),
      letter('Plan', { From: 'ann@example.org' }),
      reply('Yes', 'Plan'),
      reply('No', 'Yes'),
    ]);
    const rows = await home.json(
      '-list',
      '-search',
      'UNSEEN NOT OR FROM ann SUBJECT "other"',
      '-sort',
      'thread',
    );
    expect(rows).toMatchObject([
      { number: 3, depth: 0 },
      { number: 4, depth: 1 },
    ]);
  });

  it('-flag and -expunge act on those chosen, and on no others', async () => {
    const home = new Home(letters(4));
    await expectDone(home, ['-flag', '+\\deleted +Work', '-messages', '2:*']);
    expect(await home.json('-flag', '-Work +\\Seen', '-search', 'SUBJECT "note 4"')).toEqual([
      { number: 4, uid: 4, flags: expect.arrayContaining(['\\Seen', '\\Deleted']) },
    ]);
    expect((await expectDone(home, ['-expunge', '-messages', '1:2'])).stdout).toBe('1 message expunged\n');
    expect(await home.contents()).toEqual(['Note 1', 'Note 3 Work \\Deleted', 'Note 4 \\Deleted \\Seen']);
    expect(await home.json('-expunge')).toEqual([{ uid: 3 }, { uid: 4 }]);
    expect(await home.json('-status')).toMatchObject([{ messages: 1, unseen: 1, uidNext: 5 }]);
  });

  it.each([
    [['-move', 'kept'], 2, '-messages SET or -search KEYS'],
    [['-move', 'kept', '-messages', '3:*'], 1, 'No message 3'],
    [['-move', 'nowhere', '-messages', '1'], 1, 'nowhere'],
    [['-move', 'kept', '-messages', '1', '-o'], 2, '-o does not go with -move'],
    [['-move', 'kept', '-search', 'SEEN', '-search', 'ALL'], 2, 'twice'],
    [['-move', 'kept', '-search', 'FROM ann SUBJEKT x'], 2, 'SUBJEKT'],
    [['-flag', '\\Seen', '-messages', '1'], 2, '+FLAG'],
    [['-flag', '+\\Shiny', '-messages', '1'], 2, '\\Shiny'],
    [['-flag', '+Wörk', '-messages', '1'], 2, 'ASCII'],
    [['-append'], 1, 'empty'],
    [['-remove', 'INBOX'], 1, '2 messages. Add -force'],
    [['-rename', 'kept'], 2, 'OLD NEW'],
    [['-rename', 'INBOX', 'kept'], 1, 'already exists'],
  ])('%j is refused, and changes nothing', async (args, status, cause) => {
    const home = new Home(letters(2));
    home.write('mail/kept', '');
    const result = await home.run(args);
    expect(result).toMatchObject({ status, stdout: '', stderr: expect.stringMatching(/^pine: .*\n$/) });
    expect(result.stderr).toContain(cause);
    expect([home.read('inbox'), home.read('mail/kept')]).toEqual([mboxOf(letters(2)), '']);
  });
});

describe('folders', () => {
  it('are made, listed, subscribed, renamed and removed', async () => {
    const home = new Home();
    home.write('mail/lists/tea', mboxOf([letter('Oolong')]));
    const listed = async (...args: string[]) =>
      (await expectDone(home, ['-folders', ...args])).stdout.split('\n').slice(0, -1);
    await expectDone(home, ['-create', 'Entwürfe']);
    await expectDone(home, ['-create', 'old/']);
    await expectDone(home, ['-subscribe', 'lists/tea']);
    expect(await listed()).toEqual(['INBOX', 'Entwürfe', 'lists/', 'lists/tea', 'old/']);
    expect(await listed('l%')).toEqual(['lists/']);
    expect(await listed('-subscribed')).toEqual(['lists/tea']);
    expect(await listed('-containing', 'oolong')).toEqual(['lists/tea']);
    expect(await home.json('-folders', '~/mail/lists/*')).toMatchObject([
      { name: 'tea', fullName: home.path('mail/lists/tea') },
    ]);

    await expectDone(home, ['-unsubscribe', 'lists/tea']);
    await expectDone(home, ['-rename', 'Entwürfe', 'old/drafts']);
    await expectDone(home, ['-remove', 'lists/tea', '-force']);
    await expectDone(home, ['-remove', 'lists']);
    expect([await listed('*'), await listed('-subscribed')]).toEqual([['old/', 'old/drafts'], []]);
  });

  it('that are damaged are listed as far as they go, with the place, and never changed', async () => {
    const home = new Home();
    const damaged = mboxOf(letters(2)) + '\0'.repeat(2048) + '\n' + mboxOf([letter('After')]);
    home.write('inbox', damaged);
    expect(await home.run(['-list'])).toMatchObject({
      status: 0,
      stdout: expect.stringContaining('Note 2'),
      stderr: expect.stringMatching(/^pine: .*inbox .*byte \d+/),
    });
    expect(await home.run(['-flag', '+\\Seen', '-messages', '1'])).toMatchObject({ status: 1 });
    expect(home.read('inbox')).toBe(damaged);
  });
});

describe.skipIf(lacks('dovecot-imapd', 'openssl'))('moving', () => {
  let dovecot: Dovecot;
  beforeAll(async () => {
    dovecot = await startDovecot();
  });
  afterAll(() => dovecot.stop());

  it('keeps bytes, flags and arrival time through every kind of folder', async () => {
    const home = new Home([], [`password-command=echo ${dovecot.password}`]);
    const server = `{127.0.0.1:${dovecot.port}/notls/user=${dovecot.newUser()}}`;
    home.write('inbox', mboxOf(letters(1)));
    await expectDone(home, ['-append'], AWKWARD);
    await expectDone(home, ['-flag', '+\\Answered +\\Flagged +Work', '-messages', '1:2']);
    const state = async (folder: string) =>
      (await home.json('-list', '-f', folder)).map(({ received, flags }) => [
        received,
        flags.filter((flag) => flag !== '\\Recent').sort(),
      ]);
    const before = await state('INBOX');

    let from = 'INBOX';
    for (const to of [
      '#md/a',
      `${server}A&B`,
      `${server}Entwürfe`,
      '#driver.mbx/b',
      '#driver.mh/c',
      '#driver.mmdf/d',
      'e',
    ]) {
      await expectDone(home, ['-create', to]);
      await expectDone(home, ['-f', from, '-move', to, '-search', 'ALL']);
      expect(await state(from)).toEqual([]);
      from = to;
    }
    expect(await state(from)).toEqual(before);
    expect((await home.run(['-f', from, '-show', '2', '-raw'])).bytes).toEqual(AWKWARD);
    expect((await home.json('-folders', `${server}*`)).map(({ name }) => name)).toEqual([
      'A&B',
      'Entwürfe',
      'INBOX',
    ]);
  });
});
