import {
  chmodSync,
  existsSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { describe, expect, it } from 'vitest';
import { mboxFormat } from '../../../src/store/mbox/format.js';
import {
  expectFailure,
  flagsOf,
  readSection,
  recordEvents,
  subjectsOf,
  uidsOf,
} from '../contract/harness.js';
import {
  DELETE,
  delivered,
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

/** Big enough that growth is taken for a delivery. */
const BIG = Array.from({ length: 200 }, (_, index) => delivered(`m${index + 1}`, 1000)).join('');

/** The bytes that this process reads and writes during `work`. */
async function traffic(work: () => Promise<unknown>) {
  const total = () => readFileSync('/proc/self/io', 'utf8').match(/\d+/g).map(Number);
  const before = total();
  await work();
  const after = total();
  return after[0] - before[0] + after[1] - before[1];
}

describe('UIDs of a folder that another program wrote', () => {
  it('are the same at each opening, after a delivery, and once written', async () => {
    const box = makeBox(foreign('a', 'b', 'c'));
    const { uidValidity } = await box.open();
    box.deliver(delivered('d'));
    expect(await box.append(raw(mail('e')))).toEqual([5]);
    const folder = await box.open();
    expect(await numbersOf(folder)).toEqual([uidValidity, [1, 2, 3, 4, 5]]);
    await expunge(folder, 1, 3, 5);
    box.deliver(delivered('f'));
    expect(await box.append(raw(mail('g')))).toEqual([7]);
    expect(await numbersOf(await box.open())).toEqual([uidValidity, [2, 4, 6, 7]]);
  });

  it('are not taken from a delivered message', async () => {
    const box = makeBox();
    await box.append(raw(mail('a')), raw(mail('b')));
    box.deliver(`${FROM}X-UID: 1\n${mail('c')}\n${FROM}X-UID: 900\n${mail('d')}\n`);
    expect(await uidsOf(await box.open())).toEqual([1, 2, 3, 4]);
  });

  it('go on in an emptied file, which holds no hidden message', async () => {
    const box = makeBox(foreign('a', 'b'));
    const folder = await box.open();
    await expunge(folder, 1, 2);
    expect(box.text()).toBe('');
    box.deliver(delivered('c'));
    await folder.check();
    expect(await numbersOf(folder)).toEqual([folder.uidValidity, [3]]);
    expect(await numbersOf(await box.open())).toEqual([folder.uidValidity, [3]]);
  });

  it('hold when an empty file gets its first delivery', async () => {
    const box = makeBox();
    const folder = await box.open();
    box.deliver(delivered('a'));
    await folder.check();
    expect(await box.append(raw(mail('b')))).toEqual([2]);
    await folder.check();
    expect(await numbersOf(await box.open())).toEqual(await numbersOf(folder));
    expect(await subjectsOf(folder)).toEqual(['a', 'b']);
  });
});

describe('a rewrite', () => {
  it('keeps the inode and mode, and everything before the first changed message', async () => {
    const box = makeBox(foreign('a', 'b', 'c'));
    chmodSync(box.path, 0o660);
    const { ino, mode } = statSync(box.path);
    const folder = await box.open();
    await folder.changeFlags([2], SEE);
    await folder.checkpoint();
    expect(box.text()).toMatch(
      new RegExp(`^${delivered('a')}${FROM}Subject: b\nStatus: RO\n[^]*\n${delivered('c')}$`),
    );
    expect(statSync(box.path)).toMatchObject({ ino, mode });
    expect((await folder.flags([2])).get(2)).toEqual(['\\Seen', '\\Recent']);
    expect((await (await box.open()).flags([2])).get(2)).toEqual(['\\Seen']);
  });

  it('moves nothing for the flags of a message that we wrote', async () => {
    const box = makeBox();
    await box.append(raw(mail('a')), raw(mail('b')));
    const { length } = box.text();
    const folder = await box.open();
    await folder.changeFlags([1, 2], { add: ['\\Seen', '\\Answered', '\\Flagged', '$Forwarded'] });
    await folder.close();
    expect(box.text()).toHaveLength(length);
    expect(box.text()).toMatch(/\nX-IMAPbase: \d+ 0000000002 \$Forwarded\nStatus: RO\nX-Status: FA\n/);
  });

  it('refuses a keyword that would break the header', async () => {
    const box = makeBox(foreign('a'));
    await expectFailure((await box.open()).changeFlags([1], { add: ['a\n\nb'] }), 'usage');
    await expectFailure(box.append(raw(mail('b'), { flags: ['two words'] })), 'usage');
    expect(box.text()).toBe(foreign('a'));
  });

  it.runIf(existsSync('/proc/self/io'))('costs only the end of the file for new mail', async () => {
    const box = makeBox(BIG);
    const folder = await box.open();
    box.deliver(delivered('new'));
    const bytes = await traffic(async () => {
      await folder.check();
      await folder.changeFlags([201], SEE);
      await folder.checkpoint();
      await box.append(raw(mail('saved')));
      await folder.check();
    });
    expect(bytes).toBeLessThan(BIG.length / 5);
    expect((await flagsOf(await box.open())).slice(199)).toEqual([[], ['\\Seen'], []]);
  });

  it('lets a folder be copied into itself, in several batches', async () => {
    const box = makeBox(delivered('a', 500_000) + delivered('b', 500_000) + delivered('c'));
    const folder = await box.open();
    const copies = async function* () {
      for (const uid of [1, 2, 3]) yield raw(await readSection(folder, uid));
    };
    expect(await mboxFormat.append(box.place, copies())).toEqual([4, 5, 6]);
    await folder.check();
    expect(await subjectsOf(folder)).toEqual(['a', 'b', 'c', 'a', 'b', 'c']);
  });
});

describe('a rewrite by another program', () => {
  it('keeps the UIDs and waiting flags of the messages that are left', async () => {
    const box = makeBox(foreign('a', 'b', 'c'));
    const folder = await box.open();
    await folder.changeFlags([1, 3], { add: ['\\Flagged'] });
    const seen = recordEvents(folder);
    box.write(
      `${delivered('b')}${FROM}Subject: c\nStatus: RO\nContent-Length: 9\n\nAbout c.\n\n${delivered('d')}`,
    );
    expect(await readSection(folder, 2)).toBe(mail('b'));
    expect([seen.uids('removed'), seen.uids('added')]).toEqual([[1], [4]]);
    await folder.close();
    const again = await box.open();
    expect(await numbersOf(again)).toEqual([folder.uidValidity, [2, 3, 4]]);
    expect(await flagsOf(again)).toEqual([[], ['\\Flagged', '\\Seen'], []]);
  });

  it.each([
    ['swaps two messages', foreign('a', 'c', 'b')],
    ['changes a body', foreign('a', 'b', 'c').replace('About b', 'About x')],
    ['puts other mail there', foreign('x', 'y', 'z')],
  ])('resets when it %s, though size and time are the same', async (_, text) => {
    const box = makeBox(foreign('a', 'b', 'c'));
    utimesSync(box.path, 1000, 1000);
    const folder = await box.open();
    await folder.changeFlags([2], DELETE);
    const seen = recordEvents(folder);
    box.write(text);
    utimesSync(box.path, 1000, 1000);
    await expectFailure(folder.expunge(), 'stale');
    await expectFailure(readSection(folder, 2), 'stale');
    await folder.close();
    expect([seen.events, box.text()]).toEqual([[{ type: 'reset' }], text]);
  });

  it('is not taken for a delivery when it comes with one', async () => {
    const box = makeBox(BIG);
    const folder = await box.open();
    box.write(BIG.replaceAll('m50', 'x50') + delivered('new'));
    await folder.check();
    await expectFailure(readSection(folder, 50), 'stale');
  });

  it('does not lead to expunging a message that it undeleted', async () => {
    const marked = BIG.replace('Subject: m50\n', '$&X-Status: D\n');
    const box = makeBox(marked);
    const folder = await box.open();
    box.write(marked.replace('X-Status: D', 'X-Status:  ') + delivered('new'));
    await folder.check();
    expect(await folder.expunge()).toEqual([]);
  });

  it('leaves a read that is under way with its own message', async () => {
    const text = `Subject: b\n\n${Array.from({ length: 200_000 }, (_, line) => `${line}\n`).join('')}`;
    const box = makeBox(`${delivered('a', 100)}${FROM}${text}\n${delivered('c', 1000)}`);
    const chunks: Buffer[] = [];
    for await (const chunk of (await box.open()).read(2, '')) {
      if (chunks.push(chunk) === 1) await expunge(await box.open(), 1);
    }
    expect(chunks.length).toBeGreaterThan(2);
    expect(Buffer.concat(chunks).toString()).toBe(text);
  });

  it('follows a file that was replaced, and resets when it is gone', async () => {
    const box = makeBox(foreign('a', 'b'));
    const folder = await box.open();
    writeFileSync(`${box.path}.new`, foreign('b', 'c'));
    renameSync(`${box.path}.new`, box.path);
    await folder.check();
    expect([await uidsOf(folder), await messagesOf(folder)]).toEqual([
      [2, 3],
      [mail('b'), mail('c')],
    ]);
    rmSync(box.path);
    await folder.check();
    await expectFailure(folder.uids(), 'stale');
  });
});
