import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { mboxEntry } from '../../../src/store/mbox/entry.js';
import { mboxFormat } from '../../../src/store/mbox/format.js';
import { crlf, expectFailure, flagsOf, subjectsOf, uidsOf } from '../contract/harness.js';
import { delivered, expunge, foreign, FROM, mail, makeBox, messagesOf, raw, SEE } from './boxes.js';

const SAMPLES = join(import.meta.dirname, '../../../../shared/samples');

const recognises = (text: string) => {
  const { path } = makeBox(text);
  return mboxFormat.recognises(path, statSync(path), readFileSync(path));
};

describe('separators', () => {
  it.each([
    ['From a@b Tue Mar  5 10:00:00 2024', '2024-03-05T10:00:00'],
    ['From a@b  Tue Mar 05 10:00 2024', '2024-03-05T10:00:00'],
    ['From Tue Mar  5 10:00:00 2024', '2024-03-05T10:00:00'],
    ['From "a b"@c Tue Mar  5 10:00:00 EST 2024', '2024-03-05T15:00:00'],
    ['From a@b Tue Mar  5 10:00:00 2024 +0130', '2024-03-05T08:30:00'],
    ['From a Tue Mar  5 10:00:00 2024 PST remote from host', '2024-03-05T18:00:00'],
    ['From - Tue Mar 05 10:00:00 2024', '2024-03-05T10:00:00'],
    ['From 1792675432109876543@xxx Tue Mar 05 10:00:00 -0100 2024', '2024-03-05T11:00:00'],
    [`From ${'9f'.repeat(20)} Mon Sep 17 00:00:00 2001`, '2001-09-17T00:00:00'],
    ['From ', '2020-01-01T00:00:00'],
    ['From - ', '2020-01-01T00:00:00'],
  ])('splits at "%s", with no blank line before it', async (line, time) => {
    const text = `Date: 1 Jan 2020 00:00:00 +0000\n${mail('a')}`;
    const folder = await makeBox(`${line}\n${text}`.repeat(2)).open();
    expect(await recognises(`${line}\n${text}`)).toBe(true);
    expect(await messagesOf(folder)).toEqual([text, text]);
    expect((await folder.summaries([2]))[0].received).toEqual(new Date(`${time}Z`));
  });

  it.each([
    'From here it is a short walk.',
    'From a@b Tue Mar 5 10:00:00 2024',
    'From a@b Tue, 05 Mar 2024 10:00:00 +0000',
    'From a@b Tue Mar  5 10:00:00 CEST 2024',
    'From a@b Tue Mar  5 10:00:00 2024 ',
    ' From a@b Tue Mar  5 10:00:00 2024',
    'From ',
  ])('takes "%s" for text', async (line) => {
    const text = `${mail('a')}\n${line}\nMore.\n`;
    expect(await makeBox(`${FROM}${text}\n`).messages()).toEqual([text]);
  });

  it('finds them wherever they fall among the reads', async () => {
    for (const offset of [-50, -5, -1, 0, 1]) {
      const first = `Subject: a\n\n${'x'.repeat(512 * 1024 + offset - FROM.length - 14)}\n`;
      expect(await makeBox(`${FROM}${first}\n${delivered('b')}`).messages()).toEqual([first, mail('b')]);
    }
  });
});

describe('opening', () => {
  it('writes nothing anywhere', async () => {
    const box = makeBox(foreign('a', 'b'));
    const times = () => [box.home, box.path].map((path) => statSync(path, { bigint: true }).ctimeNs);
    const before = times();
    const folder = await box.open();
    await folder.summaries(await uidsOf(folder));
    await folder.check();
    await folder.close();
    expect([times(), readdirSync(box.home)]).toEqual([before, ['box']]);
  });

  it.each([
    ['a byte order mark', '\xef\xbb\xbf', (text: string) => text],
    ['leading blank lines', '\n\r\n \n', (text: string) => text],
    ['CRLF', '', crlf],
  ])('reads and changes a file with %s', async (_, start, convert) => {
    const text = start + convert(foreign('a', 'b', 'c'));
    const box = makeBox(text);
    const folder = await box.open();
    await folder.changeFlags([2], SEE);
    await expunge(folder, 1);
    await box.append(raw(crlf(mail('d')), { wireLineEnds: true }));
    expect(await recognises(text)).toBe(true);
    expect(await box.messages()).toEqual(['b', 'c', 'd'].map((subject) => convert(mail(subject))));
    expect(await flagsOf(await box.open())).toEqual([['\\Seen'], [], []]);
    expect(convert(box.text())).toBe(box.text());
  });

  it('hides the state fields, and calls a message without O recent', async () => {
    const state =
      'Status: RO\nTo: b\nX-Status: AF\nx-keywords: Work\n $Junk\nContent-Length: 999\nX-UID: 7\n';
    const folder = await makeBox(`${FROM}Subject: a\n${state}\nStatus: text\n\n${delivered('b')}`).open();
    const [first, second] = await folder.summaries([1, 2]);
    const visible = 'Subject: a\nTo: b\n\nStatus: text\n';
    expect((await messagesOf(folder))[0]).toBe(visible);
    expect(first.size).toBe(crlf(visible).length);
    expect(first.flags).toEqual(['\\Seen', '\\Flagged', '\\Answered', 'Work', '$Junk']);
    expect(second.flags).toEqual(['\\Recent']);
  });

  it('shows a first message that only claims to be folder data', async () => {
    expect(await makeBox(`${FROM}X-IMAP: 5 5\n${mail('a')}\n`).messages()).toEqual([mail('a')]);
  });

  it.each([
    'Dear diary\n',
    `Subject: patch\n\n${FROM}`,
    `*mbx*\r\n${FROM}`,
    `\x01\x01\x01\x01\n${delivered('a')}`,
  ])('does not take %j for an mbox', async (text) => {
    expect(await recognises(text)).toBe(false);
  });

  it('neither opens nor appends to a file that is not mail', async () => {
    const box = makeBox('Dear diary\n');
    await expectFailure(box.open(), 'format');
    await expectFailure(box.append(raw(mail('a'))), 'format');
    expect(box.text()).toBe('Dear diary\n');
  });
});

describe('damage', () => {
  it.each([
    ['a cut-off end', foreign('a', 'b').slice(0, -5), /cut short at byte 131: message 2/],
    ['a lost start', `of a line\n${foreign('a', 'b')}`, /byte 0: what comes before byte 10/],
    ['zeros', `${delivered('a')}${'\0'.repeat(4096)}\n${delivered('b')}`, /byte 68: .* zero/],
  ])('opens a file with %s read-only, and says where', async (_, text, reason) => {
    const box = makeBox(text);
    const folder = await box.open();
    expect(await recognises(text)).toBe(true);
    expect(await subjectsOf(folder)).toEqual(['a', 'b']);
    expect([folder.readOnly, folder.readOnlyReason]).toEqual([true, expect.stringMatching(reason)]);
    await expectFailure(folder.changeFlags([1], SEE), 'read-only', reason);
    await expectFailure(folder.expunge(), 'read-only');

    expect(await box.append(raw(mail('c'), { flags: ['Work'] }))).toEqual([3]);
    expect(box.text().slice(0, text.length)).toBe(text);
    expect((await box.messages())[2]).toBe(mail('c'));
  });
});

describe('a last message with no blank line after it', () => {
  const MULTIPART = 'Content-Type: multipart/mixed; boundary=b\n\n--b\n\nHello.';
  const BASE64 = 'Content-Transfer-Encoding: base64\n\nSGVsbG8';
  const endingWith = (last: string) => makeBox(`${delivered('a')}${FROM}Subject: b\n${last}`);

  it.each([
    ['a sentence', '\nSee you at noon.'],
    ['a name', '\nThanks,\nAnn'],
    ['a signature', '\nHello\n-- \nAnn\nExample Ltd'],
    ['its last MIME boundary', `${MULTIPART}\n--b--`],
    ['the end of its base64', `${BASE64}=`],
    ['all of its Content-Length but the line end', 'Content-Length: 6\n\nhello'],
  ])('is whole if it ends in %s', async (_, last) => {
    const box = endingWith(last);
    const folder = await box.open();
    await folder.changeFlags([2], SEE);
    await expunge(folder, 1);
    expect([folder.readOnlyReason, await flagsOf(folder)]).toEqual([null, [['\\Seen']]]);
    const text = `Subject: b\n${last.replace(/^Content-Length.*\n/, '')}`;
    expect(await box.messages()).toEqual([text]);
    await box.append(raw(mail('c')));
    expect(await box.messages()).toEqual([`${text}\n`, mail('c')]);
  });

  it.each([
    ['To: ann@example.', /stops in its header/],
    ['To: ann@example.org\n', /stops in its header/],
    ['\nHello.\n\nFrom ann@example.', /part of a "From " line/],
    ['\nHello.\n\nFrom ann@example.org Tue Mar  5 10:', /part of a "From " line/],
    [MULTIPART, /stops in a MIME part/],
    [`${MULTIPART}\n`, /stops in a MIME part/],
    ['Content-Length: 60\n\nHello.', /shorter than its Content-Length/],
    [BASE64, /middle of a line/],
    ['\nSee you at no', /middle of a line; if it is whole, end that line/],
  ])('is cut short if it ends in %j', async (last, reason) => {
    const box = endingWith(last);
    const { readOnlyReason } = await box.open();
    expect(readOnlyReason).toContain(`cut short at byte ${box.text().length}: message 2`);
    expect(readOnlyReason).toMatch(reason);
  });
});

describe('our own round trip', () => {
  it.each([
    ['no final newline', 'Subject: a\n\nText'],
    ['a final CR', 'Subject: a\n\r'],
    ['no body', 'Subject: a\n'],
    ['an unfinished header', 'Subject: a'],
    ['nothing at all', ''],
    ['no header', '\nText\n'],
    ['its own From_ line', FROM + mail('a')],
    ['quoted From lines', `${mail('a')}${FROM}>${FROM}>>From x\n> From x\nFrom \nTo: x\n`],
    ['its own state', `Status: RO\nX-Status: D\nX-UID: 9\nX-IMAPbase: 1 9\nContent-Length: 2\n${mail('a')}`],
    ['our own fields', `X-Pinyon-Framing: 1 added=1\nX-Pinyon-Quoted-Status: R\n${mail('a')}`],
    ['the look of folder data', 'X-IMAP: 1 1\nSubject: FOLDER INTERNAL DATA\n\n'],
    ['zeros', `${mail('a')}${'\0'.repeat(5000)}\n`],
    ['quoted lines across reads', `Subject: a\n\n${'>From x\r\n'.repeat(70_000)}`],
    ['one huge quoted line', `Subject: a\n\n${'>'.repeat(600_000)}From x\n${'y'.repeat(600_000)}>From x\n`],
  ])('is exact for a message with %s', async (_, text) => {
    const box = makeBox();
    await box.append(raw(text), raw(mail('gone')), raw(text));
    const folder = await box.open();
    expect(await flagsOf(folder)).toEqual([[], [], []]);
    await folder.changeFlags([1, 3], { add: ['\\Seen', 'k'.repeat(300)] });
    await expunge(folder, 2);
    expect(await box.messages()).toEqual([text, text]);
    expect((await folder.summaries([3]))[0].size).toBe(crlf(text).length);
  });

  it('is exact for any mixture of awkward pieces', async () => {
    const pieces = [
      '\n',
      '\r',
      '\r\n',
      '>',
      'From ',
      FROM,
      'Status: O',
      'X-Pinyon-Quoted-',
      ' ',
      'a: b',
      '\xff',
    ];
    const text = fc.array(fc.constantFrom(...pieces)).map((chosen) => chosen.join(''));
    const texts = fc.sample(text, { numRuns: 3000, seed: 1 });
    for (const start of [foreign('a'), crlf(foreign('a'))]) {
      const box = makeBox(start);
      await box.append(...texts.map((each) => raw(each)));
      const folder = await box.open();
      await folder.changeFlags(await uidsOf(folder), SEE);
      await expunge(folder, 1);
      expect(await box.messages()).toEqual(texts);
    }
  });

  it('frames a lone message without state', async () => {
    const entry = mboxEntry(raw(`${mail('a')}${FROM}`, { received: new Date('2024-03-05T10:00:00Z') }));
    expect(entry.toString()).toBe(
      `From MAILER-DAEMON Tue Mar  5 10:00:00 2024 +0000\n${mail('a')}>${FROM}\n`,
    );
  });
});

describe.runIf(existsSync(SAMPLES))('folders that Alpine and Dovecot wrote', () => {
  const sample = (name: string) => makeBox(readFileSync(join(SAMPLES, name), 'latin1'));

  it('reads X-IMAPbase', async () => {
    const folder = await sample('mbox-imapbase').open();
    expect([folder.uidValidity, folder.uidNext]).toEqual([1797624320, 7]);
    expect((await uidsOf(folder)).slice(0, 3)).toEqual([2, 3, 4]);
    expect((await flagsOf(folder)).slice(0, 3)).toEqual([
      ['\\Answered', '\\Seen'],
      ['\\Deleted', '\\Flagged', '\\Seen'],
      ['Work', '\\Seen'],
    ]);
  });

  it('hides the hidden message, and keeps it when the folder is emptied', async () => {
    const box = sample('mbox-pseudo-message');
    const folder = await box.open();
    expect([folder.uidValidity, (await subjectsOf(folder))[0]]).toEqual([1797624785, 'Lunch plans']);
    await expunge(folder, ...(await uidsOf(folder)));
    expect(await box.append(raw(mail('a'), { flags: ['New'] }))).toEqual([6]);
    expect(box.text()).toContain('\nX-IMAP: 1797624785 0000000006 Work $Forwarded Todo New\n');
    expect(await box.messages()).toEqual([mail('a')]);
  });

  it.each([
    'mbox-imapbase',
    'postponed-msgs',
    'dead.letter',
    'remote-pinerc.mbox',
    'remote-addressbook.mbox',
  ])('changes flags in %s and nothing else', async (name) => {
    const box = sample(name);
    const folder = await box.open();
    const [uids, before] = [await uidsOf(folder), await messagesOf(folder)];
    expect(before.join('')).not.toMatch(/^(Status|X-UID|X-IMAP|X-Keywords)/m);
    await folder.changeFlags(uids, { set: ['\\Draft', 'Later'] });
    await folder.close();
    const again = await box.open();
    expect([again.uidValidity, await uidsOf(again)]).toEqual([folder.uidValidity, uids]);
    expect(await messagesOf(again)).toEqual(before);
    expect(await flagsOf(again)).toEqual(uids.map(() => ['Later', '\\Draft']));
  });
});
