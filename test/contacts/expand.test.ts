import { expect, it } from 'vitest';
import { displayName, expandAddresses } from '../../src/contacts/expand.js';
import { showAddress } from '../../src/message/address.js';
import { contact } from './support.js';

const CONTACTS = [
  contact('bob', 'Own Name <bob@x>', { fullName: 'Baker, Bob', fcc: 'bob-mail' }),
  contact('zoë', 'Zoë <zoe@x>'),
  contact('boss', 'bob', { fullName: 'The Boss' }),
  contact('root', 'root', { fullName: 'Operator' }),
  contact('pair', ['bob', 'ZOË'], { fullName: 'The Pair', fcc: 'pair-mail' }),
  contact('all', ['pair', 'Cy <cy@x>', 'bob', 'local']),
  contact('hen', ['bob', 'egg']),
  contact('egg', 'hen'),
  contact('broken', 'a@@x'),
  contact('nobody', []),
  contact('BOB', 'second@x'),
];
const expand = (typed: string, contacts = CONTACTS) => expandAddresses(typed, contacts, 'home.example');

it.each([
  ['', '', null],
  ['BOB', 'Bob Baker <bob@x>', 'bob-mail'],
  ['boss', 'The Boss <bob@x>', null],
  ['root', 'Operator <root@home.example>', null],
  ['ann, "Lee, Bo" <bob>,', 'ann@home.example, "Lee, Bo" <bob@home.example>', null],
  ['a@x, pair, bob', 'a@x, Bob Baker <bob@x>, Zoë <zoe@x>', 'pair-mail'],
  ['all', 'Bob Baker <bob@x>, Zoë <zoe@x>, Cy <cy@x>, local@home.example', null],
  ['Friends: zoë, a@x;, undisclosed-recipients:;', 'Zoë <zoe@x>, a@x', null],
  ['zoë; a@x', 'Zoë <zoe@x>, a@x', null],
])('expands %j', (typed, shown, fcc) => {
  const result = expand(typed);
  expect([result.addresses.map(showAddress).join(', '), result.fcc]).toEqual([shown, fcc]);
});

it.each([
  ['egg', 'The address book goes in a loop: egg -> hen -> egg'],
  ['broken', 'Bad address "a@@x" in the address book entry broken: it has more than one @'],
  ['nobody', 'The address book has no address for nobody'],
  ['bob zoë', 'Bad address "bob zoë": it is neither an address nor a nickname'],
  ['a@x, <>', 'Bad address "<>": it is neither an address nor a nickname'],
  ['ann@', 'Bad address "ann@": it has no domain'],
])('refuses %j', (typed, message) => {
  expect(() => expand(typed)).toThrow(expect.objectContaining({ code: 'usage', message }));
});

it('visits a list once however often it is named, and refuses absurd nesting', () => {
  const chain = (length) => Array.from({ length }, (_, n) => contact(`n${n}`, [`n${n + 1}`, `n${n + 1}`]));
  expect(expand('n0', chain(90)).addresses).toEqual([{ name: '', address: 'n90@home.example' }]);
  expect(() => expand('n0', chain(20_000))).toThrow('too deep');
});

it.each([
  ['Baker, Bob', 'Bob Baker'],
  ['Bob Baker', 'Bob Baker'],
  ['"Acme, Inc."', 'Acme, Inc.'],
  ['Baker,', 'Baker'],
])('shows the full name %s as %s', (stored, shown) => {
  expect(displayName(stored)).toBe(shown);
});
