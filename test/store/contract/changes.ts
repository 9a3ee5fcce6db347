import { describe, expect, it } from 'vitest';
import {
  asStored,
  crlf,
  expectFailure,
  flagsOf,
  lasting,
  letter,
  letters,
  readSection,
  recordEvents,
  type SetUp,
  startAccount,
  subjectsOf,
  type Traits,
  uidsOf,
} from './harness.js';

const SYSTEM_FLAGS = ['\\Answered', '\\Deleted', '\\Draft', '\\Flagged', '\\Seen'];
const DELETE = { add: ['\\Deleted'] };
const LONG_AGO = new Date('2003-04-05T06:07:08Z');

export function describeChanges(setUp: SetUp, traits: Traits) {
  describe.runIf(traits.appends)('appending', () => {
    describeAppending(setUp, traits);
  });
  describe.runIf(traits.changesFlags)('flags', () => {
    describeFlags(setUp, traits);
  });
  describe.runIf(traits.expunges)('expunging', () => {
    describeExpunging(setUp, traits);
  });
}

function describeAppending(setUp: SetUp, traits: Traits) {
  it('takes a list or a stream, and gives UIDs that are right or null', async () => {
    const { fill, store, name, openAfresh } = await startAccount(setUp);
    await fill([]);
    const stream = async function* () {
      yield* letters('b', 'c');
    };
    const given = [
      ...(await store.append(name('box'), letters('a'))),
      ...(await store.append(name('box'), [])),
      ...(await store.append(name('box'), stream())),
    ];
    const folder = await openAfresh();
    const uids = await uidsOf(folder);
    expect(await subjectsOf(folder)).toEqual(['a', 'b', 'c']);
    expect(given.map((uid, index) => uid ?? uids[index])).toEqual(uids);
  });

  it('adds to a folder that is open', async () => {
    const { openWith, store, name } = await startAccount(setUp);
    const { folder } = await openWith(letters('a'));
    const seen = recordEvents(folder);
    await store.append(name('box'), letters('b'));
    await folder.check();
    expect(await subjectsOf(folder)).toEqual(['a', 'b']);
    expect(seen.uids('added')).toEqual((await uidsOf(folder)).slice(1));
  });

  it.runIf(traits.keepsArrivalTime)('keeps the arrival time, which is now unless given', async () => {
    const before = Date.now();
    const { openWith } = await startAccount(setUp);
    const { folder, uids } = await openWith([letter('a'), letter('b', { received: LONG_AGO })]);
    const [now, old] = await folder.summaries(uids);
    expect(now.received.getTime()).toBeGreaterThan(before - 2000);
    expect(now.received.getTime()).toBeLessThanOrEqual(Date.now());
    expect([old.header.text('subject'), old.received]).toEqual(['b', LONG_AGO]);
  });

  it.runIf(traits.keepsFlags)('keeps the flags given', async () => {
    const flags = traits.keepsKeywords ? ['$Forwarded', 'Work', ...SYSTEM_FLAGS] : SYSTEM_FLAGS;
    const { openWith } = await startAccount(setUp);
    const { folder } = await openWith([letter('a', { flags }), letter('b', { flags: ['\\Recent'] })]);
    expect(await flagsOf(folder)).toEqual([flags, []]);
  });

  it('changes at most the line ends of a message from the wire', async () => {
    const text = 'Subject: a\r\n\r\nOne\r\n';
    const { openWith } = await startAccount(setUp);
    const { folder, uids } = await openWith([{ content: Buffer.from(text), wireLineEnds: true }]);
    expect(crlf(await readSection(folder, uids[0]))).toBe(text);
  });

  it('stores nothing when cancelled, and no part of a message when its source fails', async () => {
    const { fill, store, name, openAfresh } = await startAccount(setUp);
    await fill(letters('a'));
    await expectFailure(store.append(name('box'), letters('b'), AbortSignal.abort()), 'cancelled');
    const failing = async function* () {
      yield letter('c');
      throw new Error('the source broke');
    };
    await expect(store.append(name('box'), failing())).rejects.toThrow('the source broke');
    const folder = await openAfresh();
    const subjects = await subjectsOf(folder);
    expect([['a'], ['a', 'c']]).toContainEqual(subjects);
    const last = await readSection(folder, (await uidsOf(folder))[subjects.length - 1], 'TEXT');
    expect(last).toBe(asStored(folder, `About ${subjects.at(-1)}.\n`));
  });

  it('copies with flags and arrival time, if it copies at all', async (test) => {
    const { openWith, fill, name, openAfresh } = await startAccount(setUp);
    await fill([], 'other');
    const { folder, uids } = await openWith([
      letter('a'),
      letter('b', { flags: ['\\Flagged'], received: LONG_AGO }),
    ]);
    if (!folder.copyTo) return test.skip();
    const [given] = await folder.copyTo([uids[1]], name('other'));
    const other = await openAfresh('other');
    const copies = await other.summaries(await uidsOf(other));
    expect(copies.map((copy) => [copy.uid, lasting(copy.flags), copy.received])).toEqual([
      [given ?? copies[0].uid, ['\\Flagged'], LONG_AGO],
    ]);
    expect(await subjectsOf(folder)).toEqual(['a', 'b']);
    await expectFailure(folder.copyTo(uids, name('missing')), 'not-found');
  });
}

function describeFlags(setUp: SetUp, traits: Traits) {
  it('adds, removes and sets them at once, and tells of it', async () => {
    const { folder, uids } = await (await startAccount(setUp)).openWith(letters('a', 'b', 'c'));
    const seen = recordEvents(folder);
    await folder.changeFlags([uids[0], uids[1], uids[2] + 50], { add: ['\\Seen', '\\Flagged'] });
    await folder.changeFlags([uids[0]], { add: ['\\Answered'], remove: ['\\SEEN'] });
    await folder.changeFlags([uids[1]], { set: ['\\Draft'] });
    await folder.changeFlags([], DELETE);
    const expected = [['\\Answered', '\\Flagged'], ['\\Draft'], []];
    expect(await flagsOf(folder)).toEqual(expected);
    expect((await folder.summaries(uids)).map((summary) => lasting(summary.flags))).toEqual(expected);
    expect(seen.flags()).toEqual(new Map([0, 1].map((index) => [uids[index], expected[index]])));
  });

  it('keeps all of several changes made at the same time', async () => {
    const { folder, uids } = await (await startAccount(setUp)).openWith(letters('a'));
    await Promise.all(SYSTEM_FLAGS.map((flag) => folder.changeFlags(uids, { add: [flag] })));
    expect(await flagsOf(folder)).toEqual([SYSTEM_FLAGS]);
  });

  it('stops telling a listener that has left', async () => {
    const { folder, uids } = await (await startAccount(setUp)).openWith(letters('a'));
    const events: unknown[] = [];
    folder.onChange((event) => events.push(event))();
    await folder.changeFlags(uids, DELETE);
    expect(events).toEqual([]);
  });

  it.runIf(traits.keepsFlags).each(['checkpoint', 'close', 'store close'])(
    'stores them by %s, which expunges nothing and changes no byte',
    async (how) => {
      const { openWith, openAfresh, store } = await startAccount(setUp);
      const { folder, uids } = await openWith(letters('a', 'b'));
      expect([folder.readOnly, folder.readOnlyReason]).toEqual([false, null]);
      expect(folder.permanentFlags).toEqual(expect.arrayContaining(SYSTEM_FLAGS));
      await folder.changeFlags([uids[0]], { add: SYSTEM_FLAGS });
      await (how === 'checkpoint' ? folder.checkpoint() : (how === 'close' ? folder : store).close());
      const again = await openAfresh();
      expect(await flagsOf(again)).toEqual([SYSTEM_FLAGS, []]);
      expect(await readSection(again, uids[0])).toBe(asStored(again, letter('a').content.toString()));
    },
  );

  it.runIf(traits.keepsKeywords)('stores keywords, which are the same in any case', async () => {
    const { openWith, openAfresh } = await startAccount(setUp);
    const { folder, uids } = await openWith(letters('a', 'b'));
    expect(folder.permanentFlags).toContain('\\*');
    await folder.changeFlags(uids, { add: ['Work', '$Forwarded'] });
    await folder.changeFlags([uids[0]], { add: ['WORK'] });
    await folder.changeFlags([uids[1]], { add: ['Later'], remove: ['work'] });
    await folder.close();
    expect(await flagsOf(await openAfresh())).toEqual([
      ['$Forwarded', 'Work'],
      ['$Forwarded', 'Later'],
    ]);
  });

  it('refuses changes to a folder opened read-only', async () => {
    const { fill, openAfresh } = await startAccount(setUp);
    await fill([letter('a', { flags: ['\\Deleted'] })]);
    const folder = await openAfresh();
    expect([folder.readOnly, folder.readOnlyReason]).toEqual([true, null]);
    await expectFailure(folder.changeFlags(await uidsOf(folder), { add: ['\\Seen'] }), 'read-only');
    await expectFailure(folder.expunge(), 'read-only');
    await folder.checkpoint();
    await folder.close();
    expect(await subjectsOf(await openAfresh())).toEqual(['a']);
  });
}

function describeExpunging(setUp: SetUp, traits: Traits) {
  it('removes the deleted messages and no others', async () => {
    const { openWith, openAfresh } = await startAccount(setUp);
    const { folder, uids } = await openWith(letters('a', 'b', 'c', 'd'));
    const before = await folder.uids();
    const seen = recordEvents(folder);
    const whenTold: Promise<number[]>[] = [];
    folder.onChange((event) => event.type === 'removed' && whenTold.push(uidsOf(folder)));
    expect(await folder.expunge()).toEqual([]);
    await folder.changeFlags([uids[0], uids[2]], DELETE);
    expect(await folder.expunge()).toEqual([uids[0], uids[2]]);

    expect(seen.uids('removed').sort((a, b) => a - b)).toEqual([uids[0], uids[2]]);
    expect(await whenTold.at(-1)).toEqual([uids[1], uids[3]]);
    expect(Array.from(before)).toEqual(uids);
    expect((await folder.summaries(uids)).map(({ uid }) => uid)).toEqual([uids[1], uids[3]]);
    expect((await folder.flags(uids)).size).toBe(2);
    expect(await readSection(folder, uids[3], 'TEXT')).toBe(asStored(folder, 'About d.\n'));
    await expectFailure(readSection(folder, uids[0]), 'not-found');
    await folder.close();
    expect(await subjectsOf(await openAfresh())).toEqual(['b', 'd']);
  });

  it('removes only those named that are also deleted', async () => {
    const { folder, uids } = await (await startAccount(setUp)).openWith(letters('a', 'b', 'c'));
    await folder.changeFlags([uids[0], uids[1]], DELETE);
    expect(await folder.expunge([])).toEqual([]);
    expect(await folder.expunge([uids[1], uids[2]])).toEqual([uids[1]]);
    expect(await subjectsOf(folder)).toEqual(['a', 'c']);
    expect(await flagsOf(folder)).toEqual([['\\Deleted'], []]);
  });

  it('keeps mail that came while the folder was open', async () => {
    const { openWith, deliver, openAfresh } = await startAccount(setUp);
    const { folder, uids } = await openWith(letters('a', 'b'));
    await folder.changeFlags([uids[0]], DELETE);
    await deliver(letters('c'));
    await folder.expunge();
    await folder.close();
    expect(await subjectsOf(await openAfresh())).toEqual(['b', 'c']);
  });

  it.runIf(traits.keepsUids)('never uses a UID again, even after the folder is emptied', async () => {
    const { openWith, deliver, openAfresh } = await startAccount(setUp);
    const { folder, uids } = await openWith(letters('a', 'b'));
    await folder.changeFlags(uids, DELETE);
    await folder.expunge();
    await folder.close();
    await deliver(letters('c'));
    const again = await openAfresh();
    expect(again.uidValidity).toBe(folder.uidValidity);
    expect((await uidsOf(again))[0]).toBeGreaterThan(uids[1]);
  });
}
