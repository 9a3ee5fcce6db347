import { chmodSync, lstatSync, readFileSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import iconv from 'iconv-lite';
import { expect, test } from 'vitest';
import { labelledItem, splitLabel } from '../../src/config/collections.js';
import { homeWith } from './support.js';

const adding = (item) => (written) => [...written, item];
const pinercOf = (home) => readFileSync(join(home, '.pinerc'), 'utf8');

const BEFORE =
  '# Zoë\npersonal-name=Zoë\nIncoming-Folders = a $HOME/a,\n#\told x,\n  b /b\nunknown=1,\n\t2\njunk';
const AFTER =
  '# Zoë\npersonal-name=Zoë\nincoming-folders=a $HOME/a,\n\tb /b,\n\tCafé /c\n#\told x,\nunknown=1,\n\t2\njunk';

test.each([
  ['utf-8', '\n', false],
  ['utf-8', '\r\n', true],
  ['windows-1252', '\r', false],
  ['utf-16le', '\r\n', true],
  ['utf-16le', '\n', false],
  ['utf-16be', '\n', true],
  ['utf-32le', '\n', true],
])('changes only the variable in %s with %j (mark: %s)', async (encoding, lineEnd, addBOM) => {
  const bytes = (text) => iconv.encode(text.replaceAll('\n', lineEnd), encoding, { addBOM });
  const { home, load } = homeWith({ '.pinerc': bytes(BEFORE) });
  const settings = load();
  expect(await settings.save('incoming-folders', adding('Café /c'))).toBeNull();
  expect(readFileSync(join(home, '.pinerc'))).toEqual(bytes(AFTER));
  await settings.save('pruning-rule', () => ['no-no']);
  expect(readFileSync(join(home, '.pinerc'))).toEqual(bytes(`${AFTER}\npruning-rule=no-no\n`));
  for (const each of [settings, load()])
    expect(each.list('incoming-folders')).toEqual([`a ${home}/a`, 'b /b', 'Café /c']);
});

test('builds on the file as it is now, through a symlink, and keeps its mode', async () => {
  const { home, load } = homeWith({ real: 'incoming-folders=a /a\n' });
  symlinkSync('real', join(home, '.pinerc'));
  chmodSync(join(home, 'real'), 0o640);
  const settings = load();
  writeFileSync(join(home, 'real'), 'incoming-folders=x /x\nuser-id=new\nincoming-folders=b /b\n');
  await Promise.all([
    settings.save('incoming-folders', adding('c /c')),
    settings.save('incoming-folders', adding('d /d')),
  ]);
  expect(pinercOf(home)).toBe(
    'incoming-folders=x /x\nuser-id=new\nincoming-folders=b /b,\n\tc /c,\n\td /d\n',
  );
  expect(lstatSync(join(home, '.pinerc')).isSymbolicLink()).toBe(true);
  expect(statSync(join(home, 'real')).mode & 0o777).toBe(0o640);
});

test('makes a pinerc that is missing, where its symlink leads', async () => {
  const { home, load } = homeWith();
  symlinkSync('real', join(home, '.pinerc'));
  await load().save('user-id', () => ['ann']);
  expect(readFileSync(join(home, 'real'), 'utf8')).toBe('user-id=ann\n');
});

test('a read-only pinerc gives a note, and the changes add up until the end', async () => {
  const { home, load } = homeWith({ '.pinerc': 'incoming-folders=a /a\n' });
  chmodSync(join(home, '.pinerc'), 0o444);
  const settings = load();
  expect(await settings.save('incoming-folders', adding('b /b'))).toMatch(
    /it is read-only.*only until you quit/,
  );
  await settings.save('incoming-folders', adding('c /c'));
  expect(settings.list('incoming-folders')).toEqual(['a /a', 'b /b', 'c /c']);
  expect(pinercOf(home)).toBe('incoming-folders=a /a\n');
});

test('respects the other layers, and writes no bad value', async () => {
  const { home, load } = homeWith({
    system: 'incoming-folders=s /s\n',
    fixed: 'user-id=staff\n',
    '.pinerc': '',
    '.pinercex': 'default-fcc=there\n',
  });
  const settings = load({ overrides: [['user-domain', 'typed']] });
  await expect(settings.save('user-id', () => ['me'])).rejects.toThrow(/fixed in .*fixed/);
  await expect(settings.save('pruning-rule', () => ['maybe'])).rejects.toThrow(/not one of/);
  await expect(settings.save('personal-name', () => ['a\nb'])).rejects.toThrow(/line break/);
  expect(await settings.save('user-domain', () => ['other'])).toMatch(/command line/);
  await settings.save('default-fcc', () => ['here']);
  expect(readFileSync(join(home, '.pinercex'), 'utf8')).toBe('default-fcc=here\n');
  expect(pinercOf(home)).toBe('');
  expect([settings.text('user-id'), settings.text('user-domain'), settings.text('default-fcc')]).toEqual([
    'staff',
    'other',
    'here',
  ]);

  await settings.save('incoming-folders', (written) => written.filter((item) => item !== 's /s'));
  expect(load().list('incoming-folders')).toEqual([]);
});

test.each([
  ['Work', '{host/user="a b"}Sent Items'],
  ['a, "b" $HOME', '/x,y/$HOME'],
  ['/odd', 'mail/x'],
  [null, 'my mail/x'],
  ['Drop', '#move+{host/pop3}INBOX+mail/x'],
  [null, '#news.comp.mail.pine'],
])('the label %j and the name %j read back', async (label, value) => {
  const { load } = homeWith({ '.pinerc': 'incoming-folders=a /a\n' });
  await load().save('incoming-folders', adding(labelledItem(label, value)));
  expect(load().list('incoming-folders').slice(1).map(splitLabel)).toEqual([{ label, value }]);
});
