import { describe, expect, it } from 'vitest';
import {
  asStored,
  expectFailure,
  flagsOf,
  letters,
  readSection,
  recordEvents,
  type SetUp,
  startAccount,
  subjectsOf,
  type Traits,
  uidsOf,
} from './harness.js';

export function describeSharing(setUp: SetUp, traits: Traits) {
  const openTwice = async () => {
    const account = await startAccount(setUp);
    const { folder, uids } = await account.openWith(letters('a', 'b', 'c'));
    return { ...account, folder, uids, other: await account.newStore().open(account.name('box')) };
  };

  describe('changes made by others', () => {
    it('tells of nothing when nothing happened', async () => {
      const { folder } = await (await startAccount(setUp)).openWith(letters('a'));
      const seen = recordEvents(folder);
      await folder.check();
      await folder.check();
      expect(seen.events).toEqual([]);
    });

    it.runIf(traits.seesNewMail)(
      'tells of each new message once, when it is already in the list',
      async () => {
        const { openWith, deliver } = await startAccount(setUp);
        const { folder, uids } = await openWith(letters('a'));
        const before = await folder.uids();
        const seen = recordEvents(folder);
        const whenTold: Promise<number[]>[] = [];
        folder.onChange((event) => event.type === 'added' && whenTold.push(uidsOf(folder)));
        await deliver(letters('b'));
        await folder.check();
        await deliver(letters('c', 'd'));
        await Promise.all([folder.check(), folder.check()]);
        expect(await subjectsOf(folder)).toEqual(['a', 'b', 'c', 'd']);
        expect([...uids, ...seen.uids('added')]).toEqual(await uidsOf(folder));
        expect(await whenTold.at(-1)).toEqual(await uidsOf(folder));
        expect(Array.from(before)).toEqual(uids);
      },
    );

    it.runIf(traits.sharesWriting)('tells of flags and removals', async () => {
      const { folder, uids, other } = await openTwice();
      const seen = recordEvents(folder);
      await other.changeFlags([uids[0]], { add: ['\\Deleted'] });
      await other.changeFlags([uids[2]], { add: ['\\Flagged'] });
      await other.expunge();
      await other.checkpoint();
      await folder.check();
      expect(seen.uids('removed')).toEqual([uids[0]]);
      expect(seen.flags().get(uids[2])).toEqual(['\\Flagged']);
      expect(await subjectsOf(folder)).toEqual(['b', 'c']);
    });

    it.runIf(traits.sharesWriting)('reads the right message after an unnoticed expunge', async () => {
      const { folder, uids, other } = await openTwice();
      await other.changeFlags([uids[0]], { add: ['\\Deleted'] });
      await other.changeFlags([uids[1]], { add: ['\\Seen'] });
      await other.expunge();
      expect(await readSection(folder, uids[1], 'TEXT')).toBe(asStored(folder, 'About b.\n'));
    });

    it.runIf(traits.sharesWriting)('merges its flag changes with theirs', async () => {
      const { folder, uids, other, openAfresh } = await openTwice();
      await other.changeFlags([uids[0]], { add: ['\\Flagged'] });
      await other.checkpoint();
      await folder.changeFlags([uids[0]], { add: ['\\Seen'] });
      await folder.checkpoint();
      expect((await flagsOf(await openAfresh()))[0]).toEqual(['\\Flagged', '\\Seen']);
    });

    it.runIf(traits.sharesWriting)('does not expunge a message that they undeleted', async () => {
      const { folder, uids, other } = await openTwice();
      await folder.changeFlags([uids[0]], { add: ['\\Deleted'] });
      await folder.checkpoint();
      await other.check();
      await other.changeFlags([uids[0]], { remove: ['\\Deleted'] });
      await other.checkpoint();
      expect(await folder.expunge()).toEqual([]);
      expect(await subjectsOf(folder)).toEqual(['a', 'b', 'c']);
    });

    it.runIf(traits.renumbers)('goes stale when the folder is renumbered', async () => {
      const { subject, openWith, newStore, name, deliver, openAfresh } = await startAccount(setUp);
      const { folder, uids } = await openWith(letters('a', 'b'));
      const seen = recordEvents(folder);
      if (subject.renumber) await subject.renumber(name('box'));
      else {
        const other = newStore();
        await other.remove(name('box'));
        await other.create(name('box'));
        await deliver(letters('stranger'));
      }
      // The check that finds out may resolve or fail; what follows may only fail.
      await folder.check().catch(() => undefined);
      expect(seen.events.filter((event) => event.type === 'reset')).toHaveLength(1);
      await expectFailure(folder.uids(), 'stale');
      await expectFailure(folder.summaries(uids), 'stale');
      await expectFailure(readSection(folder, uids[0]), 'stale');
      await expectFailure(folder.changeFlags(uids, { add: ['\\Deleted'] }), 'stale');
      await expectFailure(folder.expunge(), 'stale');
      await folder.close();
      expect((await openAfresh()).uidValidity).not.toBe(folder.uidValidity);
    });
  });
}
