import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import iconv from 'iconv-lite';
import { describe, expect, it } from 'vitest';
import { EXPORT_FORMATS, exportText, importFile } from '../../src/services/contacts/exchange.js';
import { bookWith, contact } from './support.js';

async function imported(content, { charset = undefined as string | undefined, existing = '' } = {}) {
  const { book, directory, stored } = bookWith(existing);
  const path = join(directory, 'file');
  writeFileSync(path, content);
  const report = await importFile(book, path, charset);
  const once = stored();
  expect((await importFile(book, path, charset)).added).toEqual([]);
  expect(stored()).toBe(once);
  return { ...report, contacts: await book.load() };
}

const card = (version, ...lines) =>
  ['BEGIN:VCARD', `VERSION:${version}`, ...lines, 'END:VCARD', ''].join('\r\n');

describe('vCard', () => {
  it('reads 2.1 with quoted-printable, character sets and an agent', async () => {
    const { contacts } = await imported(
      Buffer.concat([
        Buffer.from(
          card(
            '2.1',
            'N;CHARSET=UTF-8;ENCODING=QUOTED-PRINTABLE:M=C3=',
            '=BCller;Zo=C3=AB;;;',
            'NOTE;QUOTED-PRINTABLE:C:\\new=0D=0Aline',
            'AGENT:',
            card('2.1', 'EMAIL:agent@x.org'),
            'EMAIL;INTERNET:home@x.org',
            'EMAIL;PREF;INTERNET:zoe@x.org',
          ),
        ),
        iconv.encode(card('2.1', 'N;CHARSET=windows-1251:Петров;Иван', 'EMAIL:ivan@x.org'), 'windows-1251'),
        iconv.encode(card('2.1', 'N;CHARSET=SHIFT_JIS:能;太郎', 'EMAIL:no@x.org'), 'shift_jis'),
      ]),
    );
    expect(contacts).toEqual([
      contact('', 'zoe@x.org', { fullName: 'Müller, Zoë', comment: 'C:\\new line' }),
      contact('', 'home@x.org', { fullName: 'Müller, Zoë' }),
      contact('', 'ivan@x.org', { fullName: 'Петров, Иван' }),
      contact('', 'no@x.org', { fullName: '能, 太郎' }),
    ]);
  });

  it('reads 3.0 and 4.0, groups included, and names what it leaves out', async () => {
    const { contacts, skipped } = await imported(
      card('3.0', 'FN:Ann Lee', 'NICKNAME:Big Ann,annie', 'item1.EMAIL;TYPE="a:b":an', ' n@x.org', 'UID:7') +
        card('4.0', 'FN:Acme\\, Inc.', 'ORG:Acme\\, Inc.;Sales', 'EMAIL:sales@x.org', 'NOTE:a\\nb\\;c') +
        card('4.0', 'KIND:group', 'FN:Crew', 'MEMBER:urn:uuid:7', 'MEMBER:mailto:bo@x.org', 'MEMBER:tel:1') +
        card('3.0', 'FN:Phone Only') +
        'BEGIN:VCARD\r\nFN:Cut\r\nEMAIL:cut@x.o',
    );
    expect(contacts).toEqual([
      contact('', 'sales@x.org', { fullName: '"Acme, Inc."', comment: 'a b;c' }),
      contact('Big-Ann', 'ann@x.org', { fullName: 'Lee, Ann' }),
      contact('', ['ann@x.org', 'bo@x.org'], { fullName: 'Crew' }),
    ]);
    expect(skipped).toEqual([
      'The card at line 16 (Crew): the member tel:1 skipped: it has no e-mail address',
      'The card at line 24 (Only, Phone) skipped: it has no e-mail address',
      'The card at line 28 (Cut) skipped: it is cut short, with no END:VCARD',
    ]);
  });
});

it('reads vCard files that were joined, and points out an Fcc that leads elsewhere', async () => {
  const first = card('3.0', 'FN:A', 'EMAIL:a@x.org', 'X-FCC:~/elsewhere').trimEnd();
  const { contacts, notes } = await imported(`${first}\uFEFF${card('3.0', 'EMAIL:b@x.org')}`);
  expect(contacts).toHaveLength(2);
  expect(notes).toEqual(['Check the Fcc of A: copies of your mail would go to ~/elsewhere']);
});

describe('CSV', () => {
  const OUTLOOK =
    'First Name,Last Name,Company,E-mail Address,E-mail Display Name,E-mail 2 Address,Notes\r\n' +
    'Zoë,Müller,,zoe@x.org,Zoë (zoe@x.org),z2@x.org,"two\r\nlines"\r\n';

  it.each([
    ['commas', OUTLOOK],
    ['semicolons and a hint', `sep=;\r\n${OUTLOOK.replaceAll(',', ';')}`],
    ['tabs in UTF-16', iconv.encode(OUTLOOK.replaceAll(',', '\t'), 'utf-16le', { addBOM: true })],
    ['a code page', iconv.encode(OUTLOOK, 'windows-1252')],
    [
      'German headings',
      OUTLOOK.replace(/.*/, 'Vorname,Nachname,Firma,E-Mail-Adresse,,E-Mail 2: Adresse,Notizen'),
    ],
    [
      "Google's columns",
      'Name,Given Name,Family Name,Notes,E-mail 1 - Type,E-mail 1 - Value\n' +
        'Zoë Müller,Zoë,Müller,two lines,* Home,zoe@x.org ::: z2@x.org\n',
    ],
  ])('reads %s', async (_kind, content) => {
    expect((await imported(content)).contacts).toEqual([
      contact('', 'zoe@x.org', { fullName: 'Müller, Zoë', comment: 'two lines' }),
      contact('', 'z2@x.org', { fullName: 'Müller, Zoë' }),
    ]);
  });

  it('names each row that it skips or changes', async () => {
    const { skipped, notes, contacts } = await imported(
      'Name,Nickname,Email\nNone,,\n\nExchange,,/o=Firm/cn=x\nTwice,,a@@x\nBob,bob,new@x.org\nLee, Al,,al@x.org\n',
      { existing: 'bob\t\told@x.org\n' },
    );
    expect(skipped.join('\n')).toMatch(
      /^Row 2 \(None\).*no e-mail.*\nRow 4 .*not an e-mail.*\nRow 5 .*more than one @\nRow 7 .*more cells/,
    );
    expect(notes).toEqual(['Row 6 (Bob) added without the nickname bob, which is taken']);
    expect(contacts).toHaveLength(2);
  });

  it('asks for a code page that it cannot tell, and refuses what is not contacts', async () => {
    const file = iconv.encode('Name,Email\nИван,ivan@x.org\n', 'windows-1251');
    await expect(imported(file)).rejects.toThrow('Line 2 is neither Unicode nor Western text');
    expect((await imported(file, { charset: 'cp1251' })).contacts[0].fullName).toBe('Иван');
    await expect(imported('a,b\n1,2\n')).rejects.toThrow('neither vCard nor CSV');
    await expect(imported('Name,Email\n"Ann,a@x.org\n')).rejects.toThrow('damaged CSV');
  });

  it('exports no cell that a spreadsheet would run', async () => {
    const entry = contact('+a', '-a@x.org', { fullName: '=1+1', comment: '@SUM(1);=2', fcc: ' =3' });
    const cells = parse(await exportText([entry], 'csv'), { bom: true })[1].flatMap((cell) =>
      cell.split(';'),
    );
    expect(cells).toContain("'=1+1");
    expect(cells.filter((cell) => /^\s*[=+\-@]/.test(cell))).toEqual([]);
  });
});

it.each(EXPORT_FORMATS)('imports its own %s export as it was', async (format) => {
  const piece = fc.constantFrom(...Array.from(' ,;"\'\\=+@:é李😀n'), ':::', 'long '.repeat(20));
  const text = fc.string({ unit: piece, maxLength: 6 });
  const property = fc.asyncProperty(text, text, text, async (fullName, fcc, comment) => {
    const { book } = bookWith();
    await book.add(contact('zoë', '"Müller, Z" <z@x.org>', { fullName, fcc, comment }));
    await book.add(contact('twin', 'z@x.org'));
    await book.add(contact('', ['zoë', 'Bo <bo@x.org>', 'c@x.org'], { fullName, comment }));
    const contacts = await book.load();
    expect((await imported(await exportText(contacts, format))).contacts).toEqual(contacts);
  });
  await fc.assert(property, { seed: 1, numRuns: 40 });
});

it('keeps an imported list from reaching someone else who has the nickname of a member', async () => {
  const file = await exportText([contact('bob', 'new@x.org'), contact('crew', ['bob', 'c@x.org'])], 'vcard');
  const { contacts } = await imported(file, { existing: 'bob\t\told@x.org\n' });
  expect(contacts.at(-1)).toEqual(contact('crew', ['new@x.org', 'c@x.org']));
});
