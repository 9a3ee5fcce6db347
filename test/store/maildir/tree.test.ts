import { expect, it } from 'vitest';
import { expectFailure, letter, subjectsOf } from '../contract/harness.js';
import { localAccount, name } from '../local/support.js';

function dottedTree() {
  const account = localAccount();
  account.maildir('top', 'new/inbox');
  account.maildir('top/.A', 'new/a');
  account.maildir('top/.A.B', 'new/b');
  account.maildir('top/.X.Entw&APw-rfe', 'new/draft');
  account.write('top/subscriptions');
  account.write('top/dovecot.index.log');
  return account;
}

it('lists and opens Maildir++ folders under the name of their parent', async () => {
  const { store, open, list } = dottedTree();
  expect((await store.list(name('top*'))).map(({ path, attributes }) => [path, ...attributes])).toEqual([
    ['top', '\\HasChildren'],
    ['top/A', '\\HasChildren'],
    ['top/A/B', '\\HasNoChildren'],
    ['top/X', '\\Noselect', '\\HasChildren'],
    ['top/X/Entwürfe', '\\HasNoChildren'],
  ]);
  expect(await list('~/top/A/%')).toEqual(['~/top/A/B']);
  expect(await subjectsOf(await open('top/A/B'))).toEqual(['b']);
  expect(await subjectsOf(await open('top/.A.B'))).toEqual(['b']);
  expect(await subjectsOf(await open('top/X/Entwürfe'))).toEqual(['draft']);
});

it('lists nested folders, and takes no hidden Maildir for a subfolder', async () => {
  const { maildir, list } = localAccount();
  for (const path of ['.maildir', 'work', 'work/old', 'work/old/2020']) maildir(path);
  expect(await list('*')).toEqual(['work', 'work/old', 'work/old/2020']);
});

it('does not take a directory of folders named cur for a Maildir', async () => {
  const { write, list, store } = localAccount();
  write('mail/cur/project');
  expect(await list('mail/*')).toEqual(['mail/cur', 'mail/cur/project']);
  await expectFailure(store.remove(name('mail')), 'exists', /not empty/);
});

it('creates folders in the manner of the tree that they join', async () => {
  const { store, names, maildir, list } = dottedTree();
  for (const path of ['Maildir', 'nested', 'account/INBOX']) maildir(path);
  for (const path of ['top/A/R&D', 'top/A/v1.2', 'Maildir/Sent', 'nested/a/b', 'account/Sent']) {
    await store.create(name(path));
  }
  expect(names('top/.A.R&-D')).toEqual(['cur', 'dovecot-uidlist', 'maildirfolder', 'new', 'tmp']);
  for (const path of ['Maildir/.Sent', 'nested/a/b', 'account/Sent']) expect(names(path)).toContain('cur');
  expect(await list('top/A/%')).toEqual(['top/A/B', 'top/A/R&D', 'top/A/v1.2']);
  expect(await store.append(name('top/A'), [letter('c')])).toEqual([2]);
  await expectFailure(store.create(name('top/A/B')), 'exists');
  await expectFailure(store.create(name('nested/cur/x')), 'usage', /cur, new and tmp/);
});

it('renames a Maildir++ folder with those below it, or not at all', async () => {
  const { store, names, open, maildir, list } = dottedTree();
  maildir('top/.Taken.B');
  await expectFailure(store.rename(name('top/A'), name('top/Taken')), 'exists');
  await store.rename(name('top/A'), name('top/C'));
  await store.rename(name('top/X'), name('top/Y'));
  expect(names('top').filter((each) => each.startsWith('.'))).toEqual([
    '.C',
    '.C.B',
    '.Taken.B',
    '.Y.Entw&APw-rfe',
  ]);
  await store.rename(name('top/C'), name('outside'));
  expect(await list('outside*')).toEqual(['outside', 'outside/B']);
  expect(await subjectsOf(await open('outside/B'))).toEqual(['b']);
});

it('removes its own mail and leaves other folders and files', async () => {
  const { store, maildir, write, names, list, open } = dottedTree();
  maildir('box', 'cur/1:2,');
  maildir('box/inner', 'new/2');
  write('box/notes.txt');
  await open('box');
  for (const path of ['box', 'top/A', 'top']) await store.remove(name(path));
  expect(names('box')).toEqual(['inner', 'notes.txt']);
  expect(await subjectsOf(await open('box/inner'))).toEqual(['2']);
  expect(await subjectsOf(await open('top/A/B'))).toEqual(['b']);
  expect(await list('top/*')).toEqual(expect.arrayContaining(['top/A/B', 'top/X/Entwürfe']));
});
