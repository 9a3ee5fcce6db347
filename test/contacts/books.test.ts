import { readFileSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { AddressBook } from '../../src/contacts/address-book.js';
import { writeIndex } from '../../src/contacts/look-up-index.js';
import { queryDirectory } from '../../src/contacts/query-command.js';
import { Contacts } from '../../src/services/contacts.js';
import { Home } from '../support/home.js';
import { bookWith } from './support.js';

const BOOK = 'a\tZed\tz@x.org\n#DELETED-24/01/02#d\tD\td@x\nb\tAll\t(a,\n   c)\nc\tMö\tm@x.org\n';
const contactsOf = (...texts: string[]) =>
  new Contacts(
    [bookWith(texts[0]).book, ...texts.slice(1).map((text) => bookWith(text).book)],
    'home.example',
  );

describe('several books', () => {
  it('follows lists across them, gives a nickname to the first, and reports a loop', async () => {
    const contacts = contactsOf(
      'crew\t\t(ann,staff)\tcrew-mail\nann\t\tann@mine.org\nx\t\t(y,ann)\n',
      'staff\t\t(bo@x.org,ann,root)\nann\tOther\tann@firm.org\ny\t\t(x,ann)\n',
    );
    const { addresses, fcc } = await contacts.expand('CREW');
    expect(addresses.map(({ address }) => address)).toEqual([
      'ann@mine.org',
      'bo@x.org',
      'root@home.example',
    ]);
    expect(fcc).toBe('crew-mail');
    await expect(contacts.expand('x')).rejects.toThrow('loop: x -> y -> x');
    expect((await contacts.suggest('ann', 5)).map(({ text }) => text)).toEqual([
      'ann',
      'Other <ann@firm.org>',
    ]);
  });

  it('suggests by nickname first, then by any word of a name or by address, without accents', async () => {
    const contacts = contactsOf(
      'zm\tMüller, Zoë\tz@x.org\nmu\tZed\tq@x.org\n\tAl\tmuse@x.org\nl\tL\t(mu,zm)\n',
    );
    const texts = async (start, limit = 9) => (await contacts.suggest(start, limit)).map(({ text }) => text);
    expect(await texts('Mu')).toEqual(['mu', 'Al <muse@x.org>', 'zm']);
    expect([await texts('mu', 1), await texts('zoe mul'), await texts('ller')]).toEqual([['mu'], ['zm'], []]);
  });

  it('sorts by addrbook-sort-rule, and never changes a global book', async () => {
    const home = new Home([], ['global-address-book=Firm firm']);
    home.write('.addressbook', BOOK);
    home.write('firm', 'g\tAaa\tg@x.org\tsent\tthe boss\n');
    const order = async (rule) =>
      (await home.json('-addresses', `-addrbook-sort-rule=${rule}`)).map(({ nickname }) => nickname).join('');
    const rules = ['fullname-with-lists-last', 'fullname', 'nickname-with-lists-last', 'dont-sort'];
    expect(await Promise.all(rules.map(order))).toEqual(['cabg', 'bcag', 'acbg', 'abcg']);
    expect(await home.json('-addresses', 'BOSS')).toEqual([
      { nickname: 'g', name: 'Aaa', addresses: ['g@x.org'], fcc: 'sent', comment: 'the boss' },
    ]);
    home.write('out.csv', (await home.run(['-export_abook', 'csv'])).bytes);
    expect(await home.run(['-import_abook', 'out.csv', '-abook', 'firm'])).toMatchObject({
      status: 1,
      stderr: 'pine: The address book Firm is read-only\n',
    });
    expect(await home.json('-import_abook', 'out.csv')).toEqual([
      { added: 0, known: 3, skipped: [], notes: [] },
    ]);
  });

  it('keeps what several programs import at once', async () => {
    const home = new Home();
    for (const name of 'abc') home.write(name, `Email\n${name}@x.org\n`);
    await Promise.all(['a', 'b', 'c'].map((name) => home.json('-import_abook', name)));
    expect(home.read('.addressbook').match(/\w@/g)?.sort()).toEqual(['a@', 'b@', 'c@']);
  });
});

describe('the look-up index', () => {
  it('is written by -create_lu, which sorts the book and loses no line', async () => {
    const home = new Home();
    home.write('book', BOOK);
    expect(await home.run(['-create_lu', 'book', 'fullname'])).toMatchObject({ status: 0, stderr: '' });
    expect(home.read('book')).toBe(
      '#DELETED-24/01/02#d\tD\td@x\nb\tAll\t(a,\n   c)\nc\tMö\tm@x.org\na\tZed\tz@x.org\n',
    );
    const { mtimeNs } = statSync(home.path('book'), { bigint: true });
    expect(home.read('book.lu')).toMatch(new RegExp(`^Pinyon-lu 1 ${mtimeNs} `));
    expect((await home.run(['-create_lu', 'book', 'size'])).status).toBe(2);
    expect((await home.run(['-create_lu', 'missing', 'nickname'])).status).toBe(1);
  });

  it('is used only while it is whole and the time of the book matches', async () => {
    const { path } = bookWith(BOOK);
    await writeIndex(path);
    const find = async (nickname) => (await new AddressBook(path).withNickname(nickname))?.fullName;
    // An index that lacks a nickname shows whether it is being asked.
    const lacking = readFileSync(`${path}.lu`, 'utf8').replace(/^a\t.*\n/m, '');
    writeFileSync(`${path}.lu`, lacking.replace('End\n', ''));
    expect(await find('a')).toBe('Zed');
    writeFileSync(`${path}.lu`, lacking);
    expect([await find('a'), await find('C')]).toEqual([undefined, 'Mö']);
    utimesSync(path, 1, 1);
    expect(await find('a')).toBe('Zed');
  });
});

describe('the query command', () => {
  const ask = (command, text) => queryDirectory(command, text, { PATH: process.env.PATH }, undefined);

  it.each(['%s', "'%s'", '"%s"', ''])('gets the text as one argument at %j', async (place) => {
    const text = `O'Neil "$(echo x)" \`echo y\`; *`;
    const command = `f() { echo Searching; printf 'a@x.org\\t%b\\t%b\\n' "$1" $#; }; f ${place}`;
    expect(await ask(command, text)).toEqual([{ address: 'a@x.org', name: text, comment: '1' }]);
  });

  it('tells finding nobody from failing', async () => {
    expect(await ask('echo Not found; false', 'x')).toEqual([]);
    await expect(ask('echo no server >&2; exit 3 #', 'x')).rejects.toThrow('(exit status 3): no server');
  });
});
