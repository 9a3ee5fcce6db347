import { statSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { crlf, expectFailure, flagsOf, letter, subjectsOf, uidsOf } from '../contract/harness.js';
import { localAccount, name } from '../local/support.js';
import { createBox, expunge, FROM, mail, makeBox, messagesOf, raw, SEE } from '../mbox/boxes.js';
import { doJob } from '../mbox/job.js';
import { journalsOf } from '../mbox/journals.js';

const MARK = '\x01\x01\x01\x01';
const LINE = `${MARK}\n`;
const framed = (text: string) => LINE + text + LINE;
const foreign = (...subjects: string[]) => subjects.map((subject) => framed(FROM + mail(subject))).join('');
const mmdfBox = (text: string) => makeBox(text, undefined, 'mmdf');

describe('what other programs write', () => {
  const same = (text: string) => text;
  it.each([
    ['From_ lines', (text: string) => framed(FROM + text), same],
    ['no From_ lines', framed, same],
    ["mutt's fields", (text: string) => framed(`${FROM}Status: O\nContent-Length: 9\n${text}`), same],
    ['blank lines between messages', (text: string) => `\n${framed(text)}\n`, same],
    ['CRLF', (text: string) => crlf(framed(FROM + text)), crlf],
  ])('reads and changes a file with %s', async (_, frame, convert) => {
    const texts = [mail('a'), `${mail('b')}\n${FROM}>From here\n\n`, mail('c')];
    const { write, at, open, store } = localAccount();
    write('box', texts.map(frame).join(''));
    const before = statSync(at('box'), { bigint: true }).ctimeNs;
    const folder = await open('box');
    expect([folder.readOnlyReason, await messagesOf(folder)]).toEqual([null, texts.map(convert)]);
    expect(statSync(at('box'), { bigint: true }).ctimeNs).toBe(before);

    await folder.changeFlags([2], { add: ['\\Seen', 'Work'] });
    await expunge(folder, 1);
    await store.append(name('box'), [raw(convert(mail('d')))]);
    const again = await open('box');
    expect(await messagesOf(again)).toEqual([...texts.slice(1), mail('d')].map(convert));
    expect([await uidsOf(again), await flagsOf(again)]).toEqual([
      [2, 3, 4],
      [['Work', '\\Seen'], [], []],
    ]);
  });

  it('takes the arrival time from the From_ line, or else from Date', async () => {
    const text = `Date: 1 Jan 2020 00:00:00 +0000\n${mail('a')}`;
    const folder = await mmdfBox(framed(FROM + text) + framed(text)).open();
    const times = (await folder.summaries([1, 2])).map(({ received }) => received.toISOString());
    expect(times).toEqual(['2024-03-05T10:00:00.000Z', '2020-01-01T00:00:00.000Z']);
  });

  it('accepts a delimiter at the end of a line, and a last one with no line end', async () => {
    const box = mmdfBox(`${framed('Subject: a\n\nText')}${LINE}${mail('b')}${MARK}`);
    expect((await box.open()).readOnlyReason).toBeNull();
    await box.append(raw(mail('c')));
    expect(await box.messages()).toEqual(['Subject: a\n\nText', mail('b'), mail('c')]);
  });

  it('finds delimiters wherever they fall among the reads', async () => {
    for (const offset of [-11, -10, -7, -5, -1, 0, 1]) {
      const first = `Subject: a\n\n${'x'.repeat(512 * 1024 + offset - 18)}\n`;
      expect(await mmdfBox(framed(first) + framed(mail('b'))).messages()).toEqual([first, mail('b')]);
    }
  });

  it('stays MMDF, with its UIDs, when it is emptied', async () => {
    const { write, open, store } = localAccount();
    write('box', foreign('a', 'b'));
    const folder = await open('box');
    await expunge(folder, 1, 2);
    expect(await store.append(name('box'), [letter('c')])).toEqual([3]);
    await folder.check();
    expect([await subjectsOf(folder), (await open('box')).uidValidity]).toEqual([['c'], folder.uidValidity]);
  });
});

describe('damage', () => {
  it('shows at every place where the file can be cut, but between messages', async () => {
    const [first, whole] = [foreign('a'), foreign('a', 'b')];
    for (let length = LINE.length; length < whole.length - 1; length++) {
      if (length === first.length || length === first.length - 1) continue;
      const folder = await mmdfBox(whole.slice(0, length)).open();
      expect(folder.readOnlyReason, `cut at ${length}`).toContain(`cut short at byte ${length}`);
      const [message] = await messagesOf(folder);
      expect(length < first.length || message === mail('a'), `cut at ${length}`).toBe(true);
    }
  });

  it('opens a file with a message left unclosed read-only, and still takes mail', async () => {
    const text = `${LINE}${mail('a')}${foreign('b')}`;
    const box = mmdfBox(text);
    const folder = await box.open();
    await expectFailure(
      folder.changeFlags([1], SEE),
      'read-only',
      /damaged at byte 26: message 1 has no closing/,
    );
    await box.append(raw(mail('c')));
    expect([box.text().slice(0, text.length), await box.messages()]).toEqual([
      text,
      ['a', 'b', 'c'].map((subject) => mail(subject)),
    ]);
  });

  it('closes a message that was cut short before adding another', async () => {
    const box = mmdfBox(`${LINE}Subject: a\n\nAbo`);
    await box.append(raw(mail('b')));
    expect(await box.messages()).toEqual(['Subject: a\n\nAbo\n', mail('b')]);
  });
});

it('gives back every byte of a message, whatever delimiters it holds', async () => {
  const pieces = ['\n', '\r', '\r\n', '>', '\x01', MARK, LINE, FROM, 'Status: O', ' ', 'a: b', '\xff'];
  const text = fc.array(fc.constantFrom(...pieces)).map((chosen) => chosen.join(''));
  const texts = [
    `${mail('a')}${LINE}${LINE}${FROM}${mail('b')}${LINE}`,
    `${mail('across reads')}${`${MARK}>\n`.repeat(50_000)}`,
    ...[-4, -2, 0].map((offset) => `Subject: long line\n\n${'x'.repeat(256 * 1024 + offset)}${LINE}`),
    ...fc.sample(text, { numRuns: 3000, seed: 1 }),
  ];
  const box = await createBox('mmdf', raw(mail('gone')), ...texts.map((each) => raw(each)));
  const folder = await box.open();
  await folder.changeFlags(await uidsOf(folder), { add: ['\\Seen', 'k'.repeat(60)] });
  await expunge(folder, 1);
  expect(await box.messages()).toEqual(texts);
  expect(box.text().split(LINE)).toHaveLength(2 * (texts.length + 1) + 1);
});

it.each([[[2]], [[1, 2, 3]]])(
  'loses nothing when the disk fills at any step of expunging %j',
  async (uids) => {
    const texts = ['a', 'b', 'c'].map((subject) => mail(subject));
    const kept = texts.filter((_, index) => !uids.includes(index + 1));
    const counts = new Set<number>();
    for (let step = 1; ; step++) {
      const box = mmdfBox(foreign('a', 'b', 'c'));
      const job = {
        path: box.path,
        state: box.state,
        format: box.format,
        flag: { uids, add: ['\\Deleted'] },
        expunge: true,
      };
      if (!(await doJob({ ...job, fault: { step, kind: 'keep failing' } })).spoilt) break;
      box.deliver(foreign('late'));
      const folder = await box.open();
      expect([
        [...texts, mail('late')],
        [...kept, mail('late')],
      ]).toContainEqual(await messagesOf(folder));
      expect([folder.readOnlyReason, journalsOf(box)]).toEqual([null, []]);
      counts.add((await uidsOf(folder)).length);
    }
    expect(counts).toEqual(new Set([texts.length + 1, kept.length + 1]));
  },
);
