import { chmodSync } from 'node:fs';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { loadSettings } from '../../../src/config/load.js';
import { Filing } from '../../../src/services/folders/filing.js';
import { FolderNames, isSameFolder } from '../../../src/services/folders/folder-names.js';
import { imapDriver } from '../../../src/store/imap/driver.js';
import { localDriver } from '../../../src/store/local/driver.js';
import { expectFailure, letters, subjectsOf } from '../contract/harness.js';
import { name } from '../local/support.js';
import { allStores } from './support.js';

afterEach(() => vi.unstubAllEnvs());

function account(pinerc = '') {
  const all = allStores();
  all.write('.pinerc', pinerc);
  const settings = loadSettings({ overrides: [], environment: { HOME: all.home }, isolated: true });
  vi.stubEnv('MAIL', all.at('spool'));
  return { ...all, names: new FolderNames(settings, all.home, all.at('spool')) };
}

describe('folder names', () => {
  it('find the homes of other users and of the shared accounts', async () => {
    const { write, at, make, subjects, open, names } = account('incoming-folders=#ftp/x\n');
    const entries = ['imappublic', 'imapshared', 'ann'].map((user) => `${user}:x:1:1::${at(user)}:/bin/sh`);
    write('bin/getent', `#!/bin/sh\necho '${entries.join('\n')}'\n`);
    chmodSync(at('bin/getent'), 0o755);
    vi.stubEnv('PATH', at('bin'));
    for (const [text, path] of [
      ['#public/a', 'imappublic/a'],
      ['#SHARED/b', 'imapshared/b'],
      ['~ann/c', 'ann/c'],
    ]) {
      await make(text, letters('a'));
      expect([await subjects(at(path)), names.resolve(text).name.path]).toEqual([['a'], at(path)]);
    }
    await expectFailure(open(names.incoming[1].name.text), 'not-found', /#ftp\/ is the home of the user ftp/);
    await expectFailure(open('~nobody-here/x'), 'not-found', /no such user/);
  });

  it('find MH folders through the profile, also as a collection', async () => {
    const { write, make, stores, names, at } = account('folder-collections=MH #mh/[]\n');
    write('.mh_profile', 'Path: post\nInbox: in\n');
    await make('#mhinbox');
    await make('#mh/lists/tea');
    expect(isSameFolder(names.resolve('#mhinbox').name, names.resolve('~/post/in').name)).toBe(true);
    expect(names.resolve('lists/tea').name).toMatchObject({
      text: '#mh/lists/tea',
      path: at('post/lists/tea'),
    });
    const listed = await new Filing(stores, names).list(names.collections[0], '');
    expect(listed.map(({ label }) => label)).toEqual(['in', 'lists', 'lists/']);
  });

  it('leave news and other services to their drivers', () => {
    const news = account().names.resolve('#news.comp.mail').name;
    expect(news).toEqual({ text: '#news.comp.mail', server: null, format: null, path: '#news.comp.mail' });
    for (const each of [news, name('{h/pop3}'), name('{h/nntp}#news.a')]) {
      expect([imapDriver.storeKey(each), localDriver.storeKey(each)]).toEqual([null, null]);
    }
  });

  it.each([
    ['#nonsense/x', /start with # are #driver/],
    ['#move+only', /#move\+source\+destination/],
    ['#move++x', /#move\+source\+destination/],
  ])('refuse %s', async (text, message) => {
    await expectFailure(account().open(text), 'usage', message);
  });

  it.each(['typed', 'given to the stores'])(
    'take INBOX, %s, for the system mailbox or ~/mbox',
    async (how) => {
      const { make, write, stores, names, subjects } = account();
      const openInbox = () => {
        const inbox = how === 'typed' ? names.resolve('inbox').name : name('INBOX');
        return stores.of(inbox).open(inbox);
      };
      await make('spool', letters('a'));
      write('mbox', 'Notes, not mail\n');
      const spool = await openInbox();
      expect([await subjectsOf(spool), await subjects('spool')]).toEqual([['a'], ['a']]);
      await spool.close();
      write('mbox');
      expect(await subjectsOf(await openInbox())).toEqual(['a']);
      expect([await subjects('spool'), await subjects('mbox')]).toEqual([[], ['a']]);
      expect(names.isInbox(names.resolve('~/mbox'))).toBe(true);
    },
  );

  it('leave ~/mbox alone when inbox-path names a folder', () => {
    const { write, names, at } = account('inbox-path=~/in\n');
    write('mbox');
    expect(names.inbox.name).toEqual(name(at('in')));
  });
});
