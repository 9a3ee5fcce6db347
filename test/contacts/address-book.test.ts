import { chmodSync, existsSync, lstatSync, readdirSync, readFileSync, statSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import iconv from 'iconv-lite';
import { describe, expect, it } from 'vitest';
import { AddressBook } from '../../src/contacts/address-book.js';
import { oneLine } from '../../src/text/safe-text.js';
import { bookWith, contact } from './support.js';

const BOOK = [
  '#DELETED-24/01/02#old\tOld\t(a@x,',
  '   b@x)',
  'crew\tA Crew\t(ann,"Lee, Bo" <bo@x>,',
  '   =?UTF-8?Q?=C3=85sa_=3Cas=40x=3E?=)\tcrew-mail',
  'ann\tÉluard, Ann\tann@x\t\t',
  '   met at',
  ' : the fair',
  '\tZed\t=?UTF-8?Q?Z=C3=A9d=2C_Z?= <zed@x>',
  'cy\tCy\tcy@x',
  'di\tDi\tdi@x',
  '',
].join('\n');

const CONTACTS = [
  contact('cy', 'cy@x', { fullName: 'Cy' }),
  contact('di', 'di@x', { fullName: 'Di' }),
  contact('ann', 'ann@x', { fullName: 'Éluard, Ann', comment: 'met at the fair' }),
  contact('', '"Zéd, Z" <zed@x>', { fullName: 'Zed' }),
  contact('crew', ['ann', '"Lee, Bo" <bo@x>', 'Åsa <as@x>'], { fullName: 'A Crew', fcc: 'crew-mail' }),
];

describe('reading', () => {
  it.each([
    ['nothing unusual', BOOK],
    ['a byte-order mark', `\uFEFF${BOOK}`],
    ['CRLF', BOOK.replaceAll('\n', '\r\n')],
    ['CR', BOOK.replaceAll('\n', '\r')],
    ['UTF-16', iconv.encode(BOOK, 'utf-16le', { addBOM: true })],
    ['a code page', iconv.encode(BOOK, 'windows-1252')],
    ['stray blanks', BOOK.replaceAll('\n', ' \n').replace('di\tDi', ' di \t Di')],
    ['empty lines', BOOK.replaceAll('\n', '\n\n')],
  ])('gives the entries in order from a file with %s', async (_kind, content) => {
    expect(await bookWith(content).book.load()).toEqual(CONTACTS);
  });

  it('takes a missing file for an empty book and creates nothing', async () => {
    const { book, directory } = bookWith();
    expect(await book.load()).toEqual([]);
    expect(readdirSync(directory)).toEqual([]);
  });

  it('says why a book cannot be read or saved', async () => {
    const { directory } = bookWith();
    await expect(new AddressBook(directory).load()).rejects.toThrow(`book ${directory}: it is a directory`);
    await expect(new AddressBook(join(directory, 'no/book')).add(contact('a', 'a@x'))).rejects.toThrow(
      /^Cannot save the address book .*: no such file or directory$/,
    );
  });

  const sample = new URL('../../../shared/samples/addressbook', import.meta.url);
  it.runIf(existsSync(sample))('reads a book that Alpine wrote', async () => {
    const contacts = await bookWith(readFileSync(sample)).book.load();
    expect(contacts.map(({ nickname }) => nickname)).toEqual(['bob', 'long', 'zoe', 'li', 'team']);
    expect(contacts[1].comment).toMatch(/^A very long .* has to be folded across .* words to be sure/);
    expect(contacts[2]).toMatchObject({
      fullName: 'Müller, Zoë',
      addresses: ['Zoë Müller <zoe@example.org>'],
    });
    expect(contacts[4].addresses).toHaveLength(7);
  });
});

describe('changing', () => {
  it('leaves every other byte as it was', async () => {
    const before = `${BOOK}junk`.replaceAll('\n', '\r\n');
    const { book, stored } = bookWith(Buffer.from(before, 'latin1'));
    await book.add(contact('new', ['a@x', 'b@x'], { comment: 'hello' }));
    await book.update(CONTACTS[0], contact('CY', ['a@x', 'di']));
    await book.remove(CONTACTS[4]);
    expect(stored().replace(/\d\d\/\d\d\/\d\d#crew/, 'DATE#crew')).toBe(
      `${before}\nnew\t\t(a@x,\n   b@x)\t\thello\n`
        .replace('cy\tCy\tcy@x', 'CY\t\t(a@x,\n   di)')
        .replace('crew\t', '#DELETED-DATE#crew\t'),
    );
    expect((await book.load()).map(({ nickname }) => nickname)).toEqual(['di', 'ann', '', 'CY', 'new']);
  });

  it('keeps a sorted file sorted', async () => {
    const { book, stored } = bookWith();
    for (const nickname of ['b', 'd', 'a', 'c']) await book.add(contact(nickname, 'x@x'));
    expect(stored().match(/^\w/gm)).toEqual(['a', 'b', 'c', 'd']);
  });

  it('turns UTF-16 into UTF-8', async () => {
    const { book, path } = bookWith(iconv.encode(BOOK, 'utf-16be', { addBOM: true }));
    await book.add(contact('new', 'new@x'));
    expect(readFileSync(path, 'utf8')).toBe(BOOK.replace('crew\t', 'new\t\tnew@x\ncrew\t'));
  });

  it('creates a private file, and later keeps its mode and a link to it', async () => {
    const { book, path, directory } = bookWith();
    await book.add(contact('a', 'a@x'));
    expect(statSync(path).mode & 0o777).toBe(0o600);
    chmodSync(path, 0o640);
    const link = join(directory, 'link');
    symlinkSync(path, link);
    await new AddressBook(link).add(contact('b', 'b@x'));
    expect([lstatSync(link).isSymbolicLink(), statSync(path).mode & 0o777]).toEqual([true, 0o640]);
    expect(await book.load()).toHaveLength(2);
    expect(readdirSync(directory)).toEqual(['.addressbook', 'link']);
  });

  it('loses nothing when many copies save at once', async () => {
    const { book, path } = bookWith();
    const added = Array.from({ length: 20 }, (_, index) => contact(`n${index + 10}`, 'a@x'));
    await Promise.all(added.map((entry) => new AddressBook(path).add(entry)));
    expect(await book.load()).toEqual(added);
  });

  it('does not overwrite or remove an entry that another copy has changed', async () => {
    const { book, path } = bookWith(BOOK);
    const [old] = await book.load();
    await new AddressBook(path).update(old, { ...old, comment: 'theirs' });
    await expect(book.update(old, { ...old, comment: 'mine' })).rejects.toThrow(
      'The entry cy has been changed',
    );
    await expect(book.remove(old)).rejects.toThrow('The entry cy has been changed');
    expect((await book.load())[0].comment).toBe('theirs');
  });

  it.each([
    [contact('ANN', 'a@x'), 'The nickname ANN is already in the address book'],
    [contact('a\tb', 'a@x'), 'Bad nickname "a b": it cannot contain a space'],
    [contact('a@b', 'a@x'), 'it cannot contain @'],
    [contact('#DELETED', 'a@x'), 'it cannot start with #'],
    [contact('a', [' ']), 'needs an address'],
    [contact('a', ['a@x', 'b@@x']), 'Bad address "b@@x": it has more than one @'],
    [contact('a', 'Ann Lee'), 'neither an address nor a nickname'],
  ])('refuses %j', async (entry, message) => {
    const { book, path } = bookWith(BOOK);
    await expect(book.add(entry)).rejects.toThrow(message);
    await expect(book.update(CONTACTS[0], entry)).rejects.toThrow(message);
    expect(readFileSync(path, 'utf8')).toBe(BOOK);
  });

  it('can edit an entry that it would not have accepted', async () => {
    const { book, stored } = bookWith('odd one\tOdd\ta@@x\n');
    const [old] = await book.load();
    await book.update(old, { ...old, fcc: 'odd' });
    expect(stored()).toBe('odd one\tOdd\ta@@x\todd\n');
  });

  it('reads back any text, tabs and line breaks having become spaces', async () => {
    const piece = fc.constantFrom(
      ...Array.from('\t\n\r ,()"#:\\aé李😀_?'),
      ' : ',
      '=?UTF-8?Q?a?=',
      'long '.repeat(20),
    );
    const text = fc.string({ unit: piece, maxLength: 8 });
    const property = fc.asyncProperty(text, text, text, async (fullName, fcc, comment) => {
      const { book } = bookWith();
      const addresses = ['"Müller, (Z" <z@x>', 'b@x'];
      await book.add(contact('zoë', addresses, { fullName, fcc, comment }));
      await book.add(contact('', 'next@x'));
      expect(await book.load()).toEqual([
        contact('', 'next@x'),
        contact('zoë', addresses, {
          fullName: oneLine(fullName),
          fcc: oneLine(fcc),
          comment: oneLine(comment),
        }),
      ]);
    });
    await fc.assert(property, { seed: 1, numRuns: 30 });
  });
});
