import { execFileSync } from 'node:child_process';
import { chownSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { lacks } from '../../support/peers.js';
import { expectFailure, flagsOf, recordEvents, subjectsOf } from '../contract/harness.js';
import { startAlpine } from './alpine.js';
import { FORMATS } from './job.js';
import {
  type Box,
  createBox,
  expunge,
  foreign,
  FROM,
  mail,
  makeBox,
  messagesOf,
  numbersOf,
  raw,
  SEE,
} from './boxes.js';

const NOBODY = 65534;
const DELIMITER = '\x01\x01\x01\x01\n';
const AWKWARD = `Status: RO\nContent-Length: 1\n${mail('awkward')}${DELIMITER}x${DELIMITER}\n${FROM}No final newline`;
const FLAGS = [['Work', '\\Answered', '\\Seen'], ['$Forwarded', '\\Flagged'], ['Later', '\\Draft'], []];
const HIDDEN = `${FROM}Subject: FOLDER INTERNAL DATA\nX-IMAP: 1234 0000000000\nStatus: RO\n\nData.\n\n`;

/** Leaves UIDs 2 to 5, with FLAGS. */
async function written(start: string, format: Box['format'] = 'mbox') {
  const box = start === '' ? await createBox(format) : makeBox(start, undefined, format);
  if (start === '') await box.append(...['gone', 'one', 'two'].map((subject) => raw(mail(subject))));
  const folder = await box.open();
  await folder.changeFlags([2], { set: FLAGS[0] });
  await expunge(folder, 1);
  await folder.changeFlags([3], { set: FLAGS[1] });
  await folder.checkpoint();
  await box.append(raw(mail('three'), { flags: FLAGS[2] }), raw(AWKWARD));
  await folder.check();
  return { box, folder };
}

const STARTS = [
  ['our own', ''],
  ['a foreign', foreign('gone', 'one', 'two')],
  ["Alpine's", HIDDEN + foreign('gone', 'one', 'two')],
];

const inMmdf = (opening: string) =>
  ['gone', 'one', 'two'].map((subject) => `${DELIMITER}${opening}${mail(subject)}${DELIMITER}`).join('');
const MMDF_STARTS = [
  ['our own MMDF', '', 'mmdf'],
  ["mutt's MMDF", inMmdf(FROM), 'mmdf'],
  ['a bare MMDF', inMmdf(''), 'mmdf'],
];

describe.skipIf(lacks('alpine'))('Alpine', () => {
  it.each([...STARTS.map((start) => [...start, 'mbox']), ...MMDF_STARTS])(
    'reads %s folder as we left it, and we read what it changes',
    async (_, start, format: Box['format']) => {
      const { box, folder } = await written(start, format);
      const before = await messagesOf(folder);
      const alpine = startAlpine(box);
      await alpine.waitFor(
        /Message 1 of 4[^]*A +1 +\{Work\} one\n.*\*.* 2 +two\n.*3 +\{Later\} three\n.*4 +awkward/,
      );
      alpine.press('n', 'd');
      await alpine.waitFor(/D +2 +two/);
      alpine.press('q');
      await alpine.waitForExit();

      await folder.check();
      expect(await numbersOf(await box.open())).toEqual([folder.uidValidity, [2, 4, 5]]);
      expect(await flagsOf(folder)).toEqual([FLAGS[0], FLAGS[2], FLAGS[3]]);
      expect(await messagesOf(folder)).toEqual([before[0], before[2], before[3]]);
    },
  );

  it.each(['mbox', 'mmdf'] as const)(
    'is never rewritten under in %s, and sees what we append',
    async (format) => {
      const { box, folder } = await written('', format);
      await folder.changeFlags([5], SEE);
      const seen = recordEvents(folder);
      const alpine = startAlpine(box);
      await alpine.waitFor('Message 1 of 4');
      await expectFailure(folder.checkpoint(), 'read-only', /open in Alpine/);
      await expectFailure(folder.expunge(), 'read-only');
      await expectFailure(FORMATS[format].remove(box.place), 'locked', /open in Alpine/);
      expect(seen.events).toEqual([{ type: 'read-only' }]);
      expect((await box.open()).readOnlyReason).toMatch(/open in Alpine/);

      const text = box.text();
      expect(await box.append(raw(mail('saved')))).toEqual([6]);
      expect(box.text().slice(0, text.length)).toBe(text);
      alpine.press('^L');
      await alpine.waitFor(/5 +saved/);
      alpine.press('d', 'q');
      await alpine.waitForExit();

      await folder.close();
      const again = await box.open();
      expect(await numbersOf(again)).toEqual([folder.uidValidity, [3, 4, 5, 6]]);
      expect(await subjectsOf(again)).toEqual(['two', 'three', 'awkward', 'saved']);
      expect((await flagsOf(again))[2]).toEqual(['\\Seen']);
    },
  );

  it.each(['mbox', 'mmdf'] as const)(
    'keeps its changes to an %s folder that it opened before us',
    async (format) => {
      const box = await createBox(format, ...['one', 'two', 'three'].map((subject) => raw(mail(subject))));
      const alpine = startAlpine(box);
      await alpine.waitFor('Message 1 of 3');
      const folder = await box.open();
      await expectFailure(folder.changeFlags([2], SEE), 'read-only', /open in Alpine/);
      alpine.press('d', 'x');
      await alpine.waitFor('Message 1 of 2');
      expect(await subjectsOf(folder)).toEqual(['two', 'three']);
      alpine.press('q');
      await alpine.waitForExit();

      await folder.check();
      expect([folder.readOnlyReason, await expunge(folder, 2)]).toEqual([null, [2]]);
      expect(await box.messages()).toEqual([mail('three')]);
    },
  );
});

function doveadm({ home, path }: Box, ...words: string[]) {
  const config = join(home, 'dovecot.conf');
  const settings = [
    `mail_location = mbox:${home}/dovecot:INBOX=${path}:INDEX=MEMORY`,
    `base_dir = ${home}/run`,
    'stats_writer_socket_path =',
    'log_path = /dev/stderr',
    'ssl = no',
    'mbox_lazy_writes = no',
  ];
  writeFileSync(config, `${settings.join('\n')}\n`);
  // Dovecot will not touch mail as root.
  const user = process.getuid() === 0 ? { uid: NOBODY, gid: NOBODY } : {};
  if (user.uid) for (const owned of [home, path]) chownSync(owned, NOBODY, NOBODY);
  const input = words[0] === 'save' ? mail('from dovecot') : undefined;
  const options = { ...user, env: { HOME: home, USER: 'someone' }, input, cwd: home };
  const output = execFileSync('/usr/bin/doveadm', ['-c', config, '-f', 'json', ...words], options).toString();
  return output.includes('{') ? JSON.parse(output) : [];
}

describe.skipIf(lacks('dovecot-imapd'))('Dovecot', () => {
  it.each(STARTS)('reads %s folder as we left it, and we read what it changes', async (_, start) => {
    const { box, folder } = await written(start);
    const before = await messagesOf(folder);
    const rows = doveadm(box, 'fetch', 'uid flags', 'mailbox', 'INBOX');
    const lasting = (flags: string) => flags.split(' ').filter((flag) => flag && flag !== '\\Recent');
    expect(rows.map(({ uid, flags }) => [Number(uid), lasting(flags).sort()])).toEqual(
      FLAGS.map((flags, index) => [index + 2, flags]),
    );
    expect(doveadm(box, 'mailbox', 'status', 'uidvalidity uidnext', 'INBOX')).toMatchObject([
      { uidvalidity: String(folder.uidValidity), uidnext: '6' },
    ]);

    doveadm(box, 'flags', 'add', '\\Seen Theirs', 'mailbox', 'INBOX', 'uid', '5');
    // Not the first message: Dovecot 2.3 then drops the keywords of the one that takes its place.
    doveadm(box, 'expunge', 'mailbox', 'INBOX', 'uid', '3');
    doveadm(box, 'save', '-m', 'INBOX');
    await folder.check();
    expect(await numbersOf(folder)).toEqual([folder.uidValidity, [2, 4, 5, 6]]);
    expect(await flagsOf(folder)).toEqual([FLAGS[0], FLAGS[2], ['Theirs', '\\Seen'], []]);
    expect(await messagesOf(folder)).toEqual([before[0], ...before.slice(2), mail('from dovecot')]);
  });
});
