import { chmodSync, chownSync } from 'node:fs';
import { beforeAll, expect, it, onTestFinished } from 'vitest';
import { expectFailure, letter, readSection, subjectsOf } from '../contract/harness.js';
import { localAccount, name } from './support.js';

const NOBODY = 65_534;

// Nothing is denied to root. Each test file has a process of its own, so this one can give root up.
beforeAll(() => {
  if (process.getuid!() !== 0) return;
  chownSync(process.env.HOME!, NOBODY, NOBODY);
  process.setuid!(NOBODY);
});

function restrict(path: string, mode: number) {
  chmodSync(path, mode);
  onTestFinished(() => chmodSync(path, 0o700));
}

it('names the cause when a folder cannot be read', async () => {
  const { write, maildir, at, open, store, list } = localAccount();
  write('file', 'From a@b Tue Mar  5 10:00:00 2024\n\n');
  maildir('closed');
  maildir('half');
  for (const path of ['file', 'closed', 'half/cur']) restrict(at(path), 0);
  for (const path of ['file', 'closed', 'half']) {
    await expectFailure(open(path), 'permission', /^Cannot open \w+: permission denied$/);
  }
  await expectFailure(store.list(name('closed/%')), 'permission');
  expect(await list('*')).toEqual(['closed', 'file', 'half']);
});

it('opens a Maildir that cannot be written as read-only, with a row for an unreadable message', async () => {
  const { maildir, at, open, store } = localAccount();
  maildir('box', 'new/1', 'new/2');
  restrict(at('box/new/2'), 0);
  for (const path of ['box', 'box/cur', 'box/new', 'box/tmp']) restrict(at(path), 0o500);
  const folder = await open('box');
  expect([folder.readOnly, folder.readOnlyReason]).toEqual([true, 'no permission to write to it']);
  expect(await subjectsOf(folder)).toEqual(['1', '']);
  await expectFailure(readSection(folder, 2), 'permission');
  await expectFailure(store.append(name('box'), [letter('a')]), 'permission');
});
