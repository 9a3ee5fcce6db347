import fc from 'fast-check';
import { expect, test } from 'vitest';
import {
  addressProblem,
  parseAddressGroups,
  parseAddressList,
  showAddress,
  splitAddressList,
} from '../../src/message/address.js';

test.each([
  ['a@x.org, Bo <b@x.org>,,', ['|a@x.org', 'Bo|b@x.org']],
  ['"Doe, \\"J\\"" <j@x.org>', ['Doe, "J"|j@x.org']],
  ['Doe, Jane <j@x.org>, root, Bo <b@x.org>', ['Doe, Jane|j@x.org', '|root', 'Bo|b@x.org']],
  ['j@x.org (Jane (at home), PhD)', ['Jane (at home), PhD|j@x.org']],
  ['Jane (Sales) <j@x.org>', ['Jane (Sales)|j@x.org']],
  ['=?utf-8?Q?M=C3=BCller,_Eva?= <e@x.org>', ['Müller, Eva|e@x.org']],
  ['"=?utf-8?B?w6k=?=" <e@x.org>', ['é|e@x.org']],
  ['=?utf-8?Q?Eva_=3Ce@x.org=3E?=', ['Eva|e@x.org']],
  ['=?utf-8?Q?=3Cboss@x.org=3E?= <e@x.org>', ['<boss@x.org>|e@x.org']],
  ['a@x.org <b@x.org>', ['a@x.org|b@x.org']],
  ['a@x.org; b@x.org c@x.org', ['|a@x.org', '|b@x.org', '|c@x.org']],
  ['A <a@x.org> B <b@x.org>', ['A|a@x.org', 'B|b@x.org']],
  ['Jane Doe j@x.org', ['Jane Doe|j@x.org']],
  ['"Jane <j@x.org>', ['Jane|j@x.org']],
  ['Jane <j@x.org, b@x.org', ['Jane|j@x.org', '|b@x.org']],
  ['Sales: Ann <a@x.org>', ['Sales: Ann|a@x.org']],
  ['<@relay,@other:a@x.org>', ['|a@x.org']],
  ['a . b @ x.org', ['|a.b@x.org']],
  ['"a, b"@x.org, c@[IPv6:::1]', ['|"a, b"@x.org', '|c@[IPv6:::1]']],
  ['Team: a@x.org, b@x.org;, c@x.org', ['|a@x.org', '|b@x.org', '|c@x.org']],
  ['Mail Delivery System', ['Mail Delivery System|']],
  ['undisclosed-recipients:;', []],
  ['undisclosed-recipients:', []],
  ['<Undisclosed-Recipient:;@x.org>', []],
  ['<>', []],
])('%s', (raw, expected) => {
  expect(parseAddressList(raw).map(({ name, address }) => `${name}|${address}`)).toEqual(expected);
});

test('keeps groups', () => {
  expect(parseAddressGroups('a@x.org, Team: b@x.org;, None:;')).toEqual([
    { name: null, addresses: [{ name: '', address: 'a@x.org' }] },
    { name: 'Team', addresses: [{ name: '', address: 'b@x.org' }] },
    { name: 'None', addresses: [] },
  ]);
});

test('completes a bare user name', () => {
  const addresses = parseAddressList('bo, a@y.org', { defaultDomain: 'x.org' });
  expect(addresses.map(({ address }) => address)).toEqual(['bo@x.org', 'a@y.org']);
});

test('splits a typed list only between entries', () => {
  expect(splitAddressList('bo, "Doe, J" <j@x.org> ,a@x.org (A, B),, T: b, c;, d')).toEqual([
    'bo',
    '"Doe, J" <j@x.org>',
    'a@x.org (A, B)',
    'T: b, c;',
    'd',
  ]);
});

test('a shown address parses back to the same', () => {
  const piece = fc.constantFrom(...'aZé日 "\\(),.:;<>@[]\''.split(''), '=?utf-8?q?', '?=');
  const name = fc.array(piece).map((pieces) => pieces.join('').trim());
  const address = fc.constantFrom('a@x.org', '"a b>"@x.org', 'é@日本.jp', "o'n+x@[10.0.0.1]");
  const property = fc.property(fc.array(fc.record({ name, address }), { maxLength: 3 }), (addresses) => {
    expect(parseAddressList(addresses.map(showAddress).join(', '))).toEqual(addresses);
  });
  fc.assert(property, { numRuns: 1000 });
});

test.each(['a@x.org', 'a@localhost', '"a b"@x.org', 'é@日本.jp', 'a@[10.0.0.1]', 'a.@x.jp'])(
  '%s can be sent to',
  (address) => {
    expect(addressProblem(address)).toBeNull();
  },
);

test.each([
  ['', 'empty'],
  ['bo', 'no domain'],
  ['@x.org', 'nothing before'],
  ['a@b@x.org', 'more than one @'],
  ['a b@x.org', 'space'],
  ['a@x..org', 'not a domain'],
  ['a@x.org\r\nBcc: b', 'control'],
  [`${'a'.repeat(250)}@x.org`, 'longer'],
])('%j cannot', (address, reason) => {
  expect(addressProblem(address)).toContain(reason);
});
