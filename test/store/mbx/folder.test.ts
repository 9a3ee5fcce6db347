import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { alpineLockPath } from '../../../src/system/locks/alpine-lock.js';
import { expectFailure, flagsOf, recordEvents, subjectsOf, uidsOf } from '../contract/harness.js';
import { expunge, messagesOf, numbersOf, raw, SEE } from '../mbox/boxes.js';
import { header, mbxBox, numbered, record, wire } from './files.js';

const SAMPLE = join(import.meta.dirname, '../../../../shared/samples/folder.mbx');
const [a, b, c] = ['a', 'b', 'c'].map((subject) => wire(subject));
const recordsOf = (box: { text(): string }) => box.text().slice(2048);

it('writes nothing on opening, and leaves no lock', async () => {
  const box = mbxBox(header(1) + record(a, 1, 0x8012) + record(b));
  const stats = () => statSync(box.path, { bigint: true });
  const before = stats().ctimeNs;
  const folder = await box.open();
  expect(await folder.summaries([2])).toMatchObject([
    { flags: ['\\Recent'], size: b.length, received: new Date('2024-03-05T09:00:00Z') },
  ]);
  await folder.check();
  await folder.close();
  expect([stats().ctimeNs, readdirSync(box.home), existsSync(alpineLockPath(stats()))]).toEqual([
    before,
    ['box'],
    false,
  ]);
});

it('changes flags in place, and keeps the bits that it has no name for', async () => {
  const box = mbxBox(header(2, ['Work']) + record(a, 1, 0x4001, 0x8000_0001) + record(b, 2));
  const folder = await box.open();
  await folder.changeFlags([1], { set: ['\\Flagged', '\\Answered', '\\Draft', 'Später'] });
  await folder.close();
  expect(recordsOf(box)).toBe(record(a, 1, 0x403c, 0x8000_0002) + record(b, 2));
  expect(await flagsOf(await box.open())).toEqual([['Später', '\\Answered', '\\Draft', '\\Flagged'], []]);
});

describe('UIDs', () => {
  it('numbers records that have none after the last, and writes that down at the next change', async () => {
    const box = mbxBox(header(7) + record(a, 5) + record(wire('gone'), 0, 0x8000) + record(b));
    const folder = await box.open();
    box.deliver(record(c));
    expect(await box.append(raw(a))).toEqual([11]);
    await folder.check();
    expect(await numbersOf(folder)).toEqual([0x1234, [5, 9, 10, 11]]);
    expect(
      box
        .text()
        .match(/(?<=-|00001234)[\da-f]{8}(?=\r)/g)
        .map((uid) => parseInt(uid, 16)),
    ).toEqual([11, 5, 8, 9, 10, 11]);
  });

  it('keeps one that is beyond the last in the header', async () => {
    const box = mbxBox(header(1) + record(a, 4));
    await box.append(raw(b));
    expect(await numbersOf(await box.open())).toEqual([0x1234, [4, 5]]);
  });

  it.each([
    ['do not rise', header(9) + record(a, 9) + record(b, 3)],
    ['have run out', header(0xffff_ffff) + record(a, 9) + record(b)],
  ])('starts again under a new UIDVALIDITY when they %s', async (_, text) => {
    const box = mbxBox(text);
    const folder = await box.open();
    expect(await numbersOf(folder)).toEqual([0x1235, [1, 2]]);
    await expunge(folder, 1);
    expect([await numbersOf(await box.open()), await subjectsOf(folder)]).toEqual([[0x1235, [2]], ['b']]);
  });

  it.each([numbered(wire('another'), b), 'Dear diary\n'])(
    'goes stale when something else takes its place',
    async (text) => {
      const box = mbxBox(numbered(a, b));
      const folder = await box.open();
      box.write(text);
      await expectFailure(expunge(folder, 1), 'stale');
      expect(box.text()).toBe(text);
    },
  );
});

it('hides expunged records, and cuts them out at the next expunge', async () => {
  const box = mbxBox(numbered(a, b, c));
  const folder = await box.open();
  const seen = recordEvents(folder);
  box.write(header(3) + record(a, 1) + record(b, 2, 0x8002) + record(c, 3));
  await folder.check();
  expect([seen.uids('removed'), await folder.expunge()]).toEqual([[2], []]);
  expect(recordsOf(box)).toBe(record(a, 1, 0x10) + record(c, 3, 0x10));
});

describe('what it cannot hold is refused at once, with nothing changed', () => {
  const keywords = Array.from({ length: 30 }, (_, index) => String(index).padEnd(64, 'k'));

  it('a 31st keyword', async () => {
    const box = mbxBox(numbered(a));
    const folder = await box.open();
    await folder.changeFlags([1], { add: keywords });
    await folder.checkpoint();
    const before = box.text();
    expect(folder.permanentFlags).not.toContain('\\*');
    await expectFailure(folder.changeFlags([1], { add: ['\\Seen', 'More'] }), 'limit', /More.*30 keywords/);
    await expectFailure(box.append(raw(b), raw(c, { flags: ['More'] })), 'limit', /More.*30 keywords/);
    await folder.close();
    expect([box.text(), await flagsOf(await box.open())]).toEqual([before, [keywords.toSorted()]]);
  });

  it('a keyword that Alpine would drop, and an empty message', async () => {
    const box = mbxBox(numbered(a));
    await expectFailure(box.append(raw(b, { flags: ['k'.repeat(65)] })), 'limit', /64 bytes/);
    await expectFailure(box.append(raw('')), 'usage', /empty message/);
    expect(box.text()).toBe(numbered(a));
  });
});

it('keeps messages that look like records, or have no end', async () => {
  const texts = [a + record(b, 9), 'Subject: a', `\r\n${'\0'.repeat(3000)}\r`, `X: ${'y'.repeat(1_100_000)}`];
  const box = mbxBox(header(0));
  await box.append(...texts.map((text) => raw(text)));
  expect(await box.messages()).toEqual(texts);
});

describe('damage', () => {
  const whole = numbered(a, b, c);
  const second = 2048 + record(a).length;
  const third = second + record(b).length;

  it.each([
    [
      'a cut-off message',
      whole.slice(0, -4),
      [a, b, c.slice(0, -4)],
      `cut short at byte ${whole.length - 4}: message 3 lacks 4`,
    ],
    ['a cut-off record line', whole.slice(0, third + 20), [a, b], `damaged at byte ${third}`],
    ['a cut-off header', whole.slice(0, 100), [], 'cut short at byte 100'],
    ['a spoilt header', whole.replace('00001234', 'garbage!'), [a, b, c], 'damaged at byte 5'],
    [
      'bytes missing in the middle',
      whole.replace('About b', ''),
      [a, b.replace('About b', ''), c],
      `damaged at byte ${third - 7}: message 2 lacks 7`,
    ],
    [
      'a spoilt record line',
      `${whole.slice(0, second)}????${whole.slice(second + 4)}`,
      [a, c],
      `damaged at byte ${second}: what comes before byte ${third}`,
    ],
    ['zeros at its end', whole + '\0'.repeat(300_000), [a, b, c], `damaged at byte ${whole.length}`],
  ])('opens a file with %s as far as it can, read-only', async (_, text, messages, reason) => {
    const box = mbxBox(text);
    const folder = await box.open();
    expect([await messagesOf(folder), folder.readOnlyReason]).toEqual([
      messages,
      expect.stringContaining(reason),
    ]);
    await expectFailure(folder.changeFlags([1], SEE), 'read-only');
    await expectFailure(folder.expunge(), 'read-only');
    await expectFailure(box.append(raw(a)), 'read-only', new RegExp(reason));
    await folder.close();
    expect(box.text()).toBe(text);
  });
});

it.runIf(existsSync(SAMPLE))('reads and changes a folder that Alpine wrote', async () => {
  const box = mbxBox(readFileSync(SAMPLE, 'latin1'));
  const folder = await box.open();
  const before = await messagesOf(folder);
  expect(await numbersOf(folder)).toEqual([0x6b2593c1, [1, 2, 3, 4, 5]]);
  expect(await flagsOf(folder)).toEqual([
    ['Work', '\\Flagged'],
    ['\\Answered'],
    ['$Forwarded', 'Todo'],
    ['\\Seen'],
    ['\\Deleted'],
  ]);
  expect(await folder.summaries([1])).toMatchObject([
    { size: 224, received: new Date('2020-03-03T08:15:00Z') },
  ]);
  await expunge(folder, 2);
  expect([await uidsOf(folder), await box.messages()]).toEqual([
    [1, 3, 4],
    [before[0], before[2], before[3]],
  ]);
});
