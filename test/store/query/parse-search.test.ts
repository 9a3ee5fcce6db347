import fc from 'fast-check';
import { expect, it } from 'vitest';
import { parseSearch } from '../../../src/store/query/parse-search.js';
import { MailError } from '../../../src/system/errors.js';

const flag = (name: string) => ({ type: 'flag', flag: name });
const body = (text: string) => ({ type: 'body', text });

it.each([
  ['  sEEn\n', flag('\\Seen')],
  ['charset utf-8 body 日本', body('日本')],
  ['BODY ""', body('')],
  ['BODY or', body('or')],
  ['BODY "a \\"b\\" (c) \\\\ C:\\dir"', body('a "b" (c) \\ C:\\dir')],
  ['(BODY {7}\r\nKö ")n)', body('Kö ")n')],
  ['BODY {4+}\n😀 AND DRAFT', { type: 'and', keys: [body('😀'), flag('\\Draft')] }],
  ['OR OR BODY a BODY b OR BODY c BODY d', { type: 'or', keys: ['a', 'b', 'c', 'd'].map(body) }],
  [
    'OR BODY a NOT(BODY b) BODY c',
    { type: 'and', keys: [{ type: 'or', keys: [body('a'), { type: 'not', key: body('b') }] }, body('c')] },
  ],
  ['*:4', { type: 'number', set: [[4, Infinity]] }],
  ['senton "29-FEB-2024"', { type: 'sent', relation: 'on', day: { year: 2024, month: 2, day: 29 } }],
])('reads %j', (text, key) => {
  expect(parseSearch(text)).toEqual(key);
});

it.each([
  ['', 'at its end: expected a search key'],
  ['SEEN frm ann', 'at character 6, "frm ann": not a search key'],
  ['BODY 😀 x', 'at character 8, "x"'],
  ['FROM', 'at its end: expected the text to look for after FROM'],
  ['FROM "ann\nlee', 'at character 6, "\\"ann\\nlee": the closing quote is missing'],
  ['(SEEN', 'at its end: a closing parenthesis is missing'],
  ['SEEN)', 'at character 5, ")": this parenthesis closes nothing'],
  ['()', 'at character 2, ")": expected a search key'],
  ['SEEN OR DRAFT', 'at its end: OR goes before its two keys'],
  ['SEEN AND', 'at its end: expected a search key'],
  ['SINCE yesterday', 'at character 7, "yesterday": expected a date, such as 5-Mar-2024'],
  ['ON 29-Feb-2023', 'there is no such day'],
  ['LARGER 1k', 'at character 8, "1k": expected a size in bytes'],
  ['LARGER 99999999999999999999', 'the size is too large'],
  ['UID 0:4', 'at character 5, "0:4": messages count from 1'],
  ['BODY {9}\nshort', 'the literal is shorter than 9 bytes'],
  ['BODY {1}\né', 'the literal ends inside a character'],
  ['BODY {2} ab', 'the length of a literal must end its line'],
])('says what is wrong with %j', (text, message) => {
  expect(() => parseSearch(text)).toThrow(message);
});

it('limits nesting, but not the length of a chain of ORs', () => {
  for (const opening of ['(', 'NOT ', 'OR SEEN (']) {
    expect(() => parseSearch(opening.repeat(100_000))).toThrow('nested more than 200 deep');
  }
  expect(parseSearch(`${'OR SEEN '.repeat(50_000)}DRAFT`)).toHaveProperty('keys.length', 50_001);
});

it('fails only with a usage error on one line', () => {
  const piece = fc.constantFrom(...'OR NOT ( ) " \\ {2}\n FROM UID ON 1:* é ALL \n'.split(' '), ' ');
  fc.assert(
    fc.property(fc.array(piece), (pieces) => {
      try {
        return typeof parseSearch(pieces.join('')).type === 'string';
      } catch (error) {
        return error instanceof MailError && error.code === 'usage' && !error.message.includes('\n');
      }
    }),
  );
});
