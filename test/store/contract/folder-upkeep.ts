import { describe, expect, it } from 'vitest';
import type { ListOptions } from '../../../src/store/contract.js';
import { expectFailure, letters, type SetUp, startAccount, subjectsOf, type Traits } from './harness.js';

export function describeFolderUpkeep(setUp: SetUp, traits: Traits) {
  const start = async (...folders: string[]) => {
    const account = await startAccount(setUp);
    for (const folder of folders) await account.fill(letters(folder), folder);
    const listed = async (pattern: string, options?: ListOptions) =>
      (await account.store.list(account.name(pattern), options)).map((entry) => entry.path).sort();
    const paths = (...names: string[]) => names.map((each) => account.name(each).path).sort();
    return { ...account, listed, paths };
  };

  describe.runIf(traits.lists)('listing', () => {
    it('matches one level with % and all levels with *', async () => {
      const { listed, paths } = await start('work/a', 'work/old/b', 'play');
      expect(await listed('work/%')).toEqual(paths('work/a', 'work/old'));
      expect(await listed('work/*')).toEqual(paths('work/a', 'work/old', 'work/old/b'));
      expect(await listed('w%/%/b')).toEqual(paths('work/old/b'));
      expect(await listed('play')).toEqual(paths('play'));
      expect(await listed('nothing/*')).toEqual([]);
    });

    it('fails with not-found for a missing folder', async () => {
      const { store, name } = await start();
      await expectFailure(store.open(name('missing')), 'not-found', /missing/);
      await expectFailure(store.status(name('missing')), 'not-found', /missing/);
    });

    it.runIf(traits.appends)('does not make a folder by appending to it', async () => {
      const { store, name, listed } = await start();
      await expectFailure(store.append(name('missing'), letters('a')), 'not-found', /missing/);
      expect(await listed('miss*')).toEqual([]);
    });

    it.runIf(traits.subscribes)('keeps subscriptions', async () => {
      const { store, name, listed, paths, newStore } = await start('news-a', 'news-b', 'news-c');
      for (const each of ['news-a', 'news-b', 'news-b']) await store.setSubscribed(name(each), true);
      expect(await listed('news*', { subscribedOnly: true })).toEqual(paths('news-a', 'news-b'));
      await newStore().setSubscribed(name('news-b'), false);
      expect(await listed('news*', { subscribedOnly: true })).toEqual(paths('news-a'));
    });
  });

  describe.runIf(traits.managesFolders)('folder upkeep', () => {
    it('creates a folder once, whatever its name', async () => {
      const { store, name, listed, paths, openAfresh } = await start('Grüße & 日本 (1)');
      await expectFailure(store.create(name('Grüße & 日本 (1)')), 'exists');
      expect(await listed('Grüße & 日本 (%')).toEqual(paths('Grüße & 日本 (1)'));
      expect(await subjectsOf(await openAfresh('Grüße & 日本 (1)'))).toHaveLength(1);
    });

    it('creates a directory, which holds folders', async () => {
      const { store, name } = await start();
      await store.create(name('place'), { directory: true });
      await store.create(name('place/inner'));
      const [place] = await store.list(name('place'));
      const [inner] = await store.list(name('place/%'));
      expect(place.attributes).not.toContain('\\Noinferiors');
      expect(inner.path).toBe(`${place.path}${place.delimiter}inner`);
      expect(inner.attributes).not.toContain('\\Noselect');
    });

    it('renames a folder, and never over another', async () => {
      const { store, name, listed, paths, openAfresh } = await start('f-a', 'f-b');
      await expectFailure(store.rename(name('f-a'), name('f-b')), 'exists');
      await expectFailure(store.rename(name('f-x'), name('f-y')), 'not-found');
      await store.rename(name('f-a'), name('f-new/c'));
      expect(await listed('f-*')).toEqual(paths('f-b', 'f-new', 'f-new/c'));
      expect(await subjectsOf(await openAfresh('f-new/c'))).toEqual(['f-a']);
      expect(await subjectsOf(await openAfresh('f-b'))).toEqual(['f-b']);
    });

    it('removes a folder and no other', async () => {
      const { store, name, listed, paths } = await start('f-a', 'f-ab');
      await store.remove(name('f-a'));
      expect(await listed('f-*')).toEqual(paths('f-ab'));
      await expectFailure(store.remove(name('f-a')), 'not-found');
    });

    it('never removes the folders inside a directory', async () => {
      const { store, name, openAfresh } = await start('place/inner');
      // Stores differ on whether this is refused.
      await store.remove(name('place')).catch(() => undefined);
      expect(await subjectsOf(await openAfresh('place/inner'))).toEqual(['place/inner']);
    });

    it('changes nothing when cancelled', async () => {
      const { store, name, listed, paths } = await start('f-a');
      const signal = AbortSignal.abort();
      await expectFailure(store.create(name('f-b'), {}, signal), 'cancelled');
      await expectFailure(store.rename(name('f-a'), name('f-c'), signal), 'cancelled');
      await expectFailure(store.remove(name('f-a'), signal), 'cancelled');
      expect(await listed('f-*')).toEqual(paths('f-a'));
    });
  });
}
