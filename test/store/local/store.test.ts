import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync, statSync, symlinkSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { localDriver } from '../../../src/store/local/driver.js';
import { expectFailure, letter, subjectsOf } from '../contract/harness.js';
import { localAccount, name } from './support.js';

it('takes no name that is on a server', () => {
  expect(localDriver.storeKey(name('{example.org}INBOX'))).toBeNull();
});

describe('formats', () => {
  it('creates an mbox unless told otherwise, and then goes by content', async () => {
    const { store, at, maildir, open } = localAccount();
    maildir('Maildir');
    await store.create(name('mail/plain'));
    await store.create(name('#driver.maildir/mail/dir'));
    await store.create(name('mail/beside'));
    expect(['plain', 'dir', 'beside'].map((each) => statSync(at(`mail/${each}`)).isFile())).toEqual([
      true,
      false,
      true,
    ]);
    await store.append(name('#md/mail/plain'), [letter('a')]);
    expect(await subjectsOf(await open(at('mail/plain')))).toEqual(['a']);
    await expectFailure(store.create(name('#driver.zip/x')), 'unsupported', /"zip".*maildir/);
    await expectFailure(store.create(name('mail/plain/x')), 'usage', /plain is not a directory/);
  });

  it('takes an empty file for an mbox', async () => {
    const { store, write, at } = localAccount();
    write('empty');
    await store.append(name('~/empty'), [letter('a')]);
    expect(readFileSync(at('empty'), 'utf8')).toMatch(/^From /);
  });

  it('says why something is no folder, and never touches it', async () => {
    const { store, write, at, open, fingerprint } = localAccount();
    write('notes', 'Dear diary\n');
    mkdirSync(at('directory'));
    execFileSync('mkfifo', [at('pipe')]);
    const before = fingerprint('');
    await expectFailure(open('gone'), 'not-found', /^Cannot open gone: no such file or directory$/);
    await expectFailure(
      open('directory'),
      'format',
      /^Cannot open directory: it is a directory, not a mail folder$/,
    );
    for (const path of ['notes', 'pipe']) {
      await expectFailure(open(path), 'format', /^Cannot open \w+: it is not a mail folder$/);
      await expectFailure(store.append(name(path), [letter('a')]), 'format');
      await expectFailure(store.remove(name(path)), 'format');
      await expectFailure(store.rename(name(path), name('other')), 'format');
    }
    await expectFailure(store.append(name('directory'), [letter('a')]), 'format');
    expect(fingerprint('')).toEqual(before);
  });
});

describe('listing', () => {
  it('spells names as the pattern did, and leaves out what is not for the user', async () => {
    const { store, write, maildir, list, home } = localAccount();
    for (const file of ['a', 'a.lock', '.hidden', 'new', 'sub/b', '.secret/c']) write(`mail/${file}`);
    maildir('mail/md', 'new/1');
    expect(await store.list(name('~/mail/%'))).toEqual([
      { path: '~/mail/a', delimiter: '/', attributes: ['\\Noinferiors'] },
      { path: '~/mail/md', delimiter: '/', attributes: ['\\HasNoChildren'] },
      { path: '~/mail/new', delimiter: '/', attributes: ['\\Noinferiors'] },
      { path: '~/mail/sub', delimiter: '/', attributes: ['\\Noselect', '\\HasChildren'] },
    ]);
    expect(await list('mail/*b')).toEqual(['mail/sub', 'mail/sub/b']);
    expect(await list(`${home}/mail/../mail/.secret/%`)).toEqual([`${home}/mail/../mail/.secret/c`]);
    expect(await list('mail/a/%')).toEqual([]);
    expect(await list(`mail/${'*%'.repeat(200)}z`)).toEqual([]);
  });

  it('follows symlinks and survives their loops', async () => {
    const { write, at, list } = localAccount();
    write('mail/sub/a');
    write('elsewhere/b');
    symlinkSync('..', at('mail/sub/up'));
    symlinkSync('self', at('mail/self'));
    symlinkSync('../elsewhere', at('mail/link'));
    expect(await list('mail/*')).toEqual([
      'mail/link',
      'mail/link/b',
      'mail/sub',
      'mail/sub/a',
      'mail/sub/up',
    ]);
  });
});

describe('renaming and removing', () => {
  it('never replaces anything, nor moves a folder into itself or to a server', async () => {
    const { store, write, maildir, at, fingerprint } = localAccount();
    write('file');
    maildir('md');
    mkdirSync(at('empty'));
    symlinkSync('nowhere', at('dangling'));
    const before = fingerprint('');
    for (const from of ['file', 'md']) {
      for (const to of ['file', 'md', 'empty', 'dangling'])
        await expectFailure(store.rename(name(from), name(to)), 'exists');
    }
    await expectFailure(store.rename(name('md'), name('md/inner')), 'usage');
    await expectFailure(store.rename(name('file'), name('{example.org}x')), 'usage');
    expect(fingerprint('')).toEqual(before);
  });

  it('moves and removes a symlink, not the mail behind it', async () => {
    const { store, maildir, at, open, names } = localAccount();
    maildir('real', 'new/1');
    symlinkSync('real', at('link'));
    await store.rename(name('link'), name('deep/link'));
    expect(await subjectsOf(await open('deep/link'))).toEqual(['1']);
    await store.remove(name('deep/link'));
    await store.remove(name('deep'));
    expect([names(''), names('real/new')]).toEqual([['real'], ['1']]);
  });
});

it('keeps subscriptions in .mailboxlist, beside lines that are not its own', async () => {
  const { store, write, at, list } = localAccount();
  const foreign = '{example.org}INBOX\r\n#news.comp.mail.pine\n\nmail/caf\xe9\n';
  write('.mailboxlist', Buffer.from(`${foreign}~/mail/a\r\n${at('mail/gone')}`, 'latin1'));
  write('mail/a');
  write('mail/b');
  expect(await list('mail/%', { subscribedOnly: true })).toEqual(['mail/café', 'mail/a', 'mail/gone']);
  await store.setSubscribed(name('mail/b'), true);
  await store.setSubscribed(name('mail/a'), false);
  await store.setSubscribed(name('mail/gone'), false);
  await expectFailure(store.setSubscribed(name('mail/typo'), true), 'not-found');
  expect(readFileSync(at('.mailboxlist'), 'latin1')).toBe(`${foreign}mail/b\n`);
});
