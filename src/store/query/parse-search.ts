import { MONTHS } from '../../message/date.js';
import { RECENT, SEEN, SYSTEM_FLAGS } from '../flags.js';
import { readNumberSet } from './number-set.js';
import { SearchReader } from './search-reader.js';
import type { Day, NumberSet, SearchKey } from './types.js';

/** Far deeper than anyone writes, and far from the end of the stack. A chain of ORs counts as one level. */
const MAX_DEPTH = 200;

const flag = (name: string): SearchKey => ({ type: 'flag', flag: name });
const not = (key: SearchKey): SearchKey => ({ type: 'not', key });

/** The IMAP SEARCH syntax of RFC 3501 section 6.4.4. The word AND may stand between keys. */
export function parseSearch(text: string): SearchKey {
  const reader = new SearchReader(text);
  // The text is Unicode by now, whatever it was written in.
  if (reader.skip('CHARSET')) reader.string('the name of a charset');
  const key = readList(reader, 0);
  return reader.peek() === undefined ? key : reader.fail('this parenthesis closes nothing');
}

function readList(reader: SearchReader, depth: number): SearchKey {
  const first = readKey(reader, depth);
  const keys = [first];
  while ((reader.peek() ?? ')') !== ')') {
    reader.skip('AND');
    keys.push(readKey(reader, depth));
  }
  return keys.length === 1 ? first : { type: 'and', keys };
}

function readKey(reader: SearchReader, depth: number): SearchKey {
  if (depth > MAX_DEPTH) reader.fail(`it is nested more than ${MAX_DEPTH} deep`);
  if (reader.skip('NOT')) return not(readKey(reader, depth + 1));
  if (reader.skip('(')) {
    const key = readList(reader, depth + 1);
    return reader.skip(')') ? key : reader.fail('a closing parenthesis is missing');
  }
  if (reader.skip('OR')) return readAlternatives(reader, depth + 1);
  if (/[\d*]/.test(reader.peek() ?? '')) return { type: 'number', set: readSet(reader) };
  return readNamedKey(reader, reader.atom('a search key, such as UNSEEN or FROM').toUpperCase());
}

function readAlternatives(reader: SearchReader, depth: number): SearchKey {
  const keys: SearchKey[] = [];
  for (let wanted = 2; keys.length < wanted;) {
    if (reader.skip('OR')) wanted++;
    else if ((reader.peek() ?? ')') === ')') reader.fail('OR goes before its two keys, as in OR SEEN DRAFT');
    else keys.push(readKey(reader, depth));
  }
  return { type: 'or', keys };
}

function readNamedKey(reader: SearchReader, name: string): SearchKey {
  const text = (): string => reader.string(`the text to look for after ${name}`);
  const dated = /^(SENT)?(BEFORE|ON|SINCE)$/.exec(name);
  if (dated) {
    const relation = dated[2] === 'BEFORE' ? 'before' : dated[2] === 'ON' ? 'on' : 'since';
    return { type: dated[1] ? 'sent' : 'received', relation, day: readDay(reader) };
  }
  for (const system of SYSTEM_FLAGS) {
    const word = system.slice(1).toUpperCase();
    if (name === word) return flag(system);
    if (name === `UN${word}`) return not(flag(system));
  }
  switch (name) {
    case 'ALL':
      return { type: 'and', keys: [] };
    case 'RECENT':
      return flag(RECENT);
    case 'OLD':
      return not(flag(RECENT));
    case 'NEW':
      return { type: 'and', keys: [flag(RECENT), not(flag(SEEN))] };
    case 'KEYWORD':
      return flag(reader.string('a keyword'));
    case 'UNKEYWORD':
      return not(flag(reader.string('a keyword')));
    case 'FROM':
    case 'TO':
    case 'CC':
    case 'BCC':
    case 'SUBJECT':
      return { type: 'header', field: name.toLowerCase(), text: text() };
    case 'HEADER':
      return {
        type: 'header',
        field: reader.string('the name of a header field'),
        text: text(),
        asWritten: true,
      };
    case 'BODY':
    case 'TEXT':
      return { type: name === 'BODY' ? 'body' : 'text', text: text() };
    case 'LARGER':
    case 'SMALLER':
      return { type: name === 'LARGER' ? 'larger' : 'smaller', size: readSize(reader) };
    case 'UID':
      return { type: 'uid', set: readSet(reader) };
    default:
      return reader.fail('not a search key (to look for words, write TEXT "some words")');
  }
}

function readSet(reader: SearchReader): NumberSet {
  return readNumberSet(reader.atom('a message set, such as 1,3:9,12:*'), (reason) => reader.fail(reason));
}

function readSize(reader: SearchReader): number {
  const digits = reader.string('a size in bytes');
  if (!/^\d+$/.test(digits)) reader.fail('expected a size in bytes');
  return Number.isSafeInteger(Number(digits)) ? Number(digits) : reader.fail('the size is too large');
}

function readDay(reader: SearchReader): Day {
  const expected = 'a date, such as 5-Mar-2024';
  const [, day, monthName = '', year] = /^(\d\d?)-(\w{3})-([1-9]\d{3})$/.exec(reader.string(expected)) ?? [];
  const month = MONTHS.findIndex((name) => name.toLowerCase() === monthName.toLowerCase());
  if (month === -1) reader.fail(`expected ${expected}`);
  if (new Date(Date.UTC(Number(year), month, Number(day))).getUTCMonth() !== month) {
    reader.fail('there is no such day');
  }
  return { year: Number(year), month: month + 1, day: Number(day) };
}
