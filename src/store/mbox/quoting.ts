// mboxrd: a line that matches `>*From ` gains one `>` in the file and loses it on reading.
import { LF } from '../../message/line-ends.js';
import { SEPARATOR_START } from './separator.js';

export const QUOTE_MARK = 0x3e;
const QUOTE = Buffer.from([QUOTE_MARK]);
const QUOTED_START = Buffer.concat([QUOTE, SEPARATOR_START]);

/** Where `needle` is found with nothing but quote marks before it on its line. */
function findAfterQuotes(bytes: Buffer, needle: Buffer, startsLine: boolean): number[] {
  const found: number[] = [];
  for (let at = bytes.indexOf(needle); at !== -1; at = bytes.indexOf(needle, at + needle.length)) {
    let start = at;
    while (bytes[start - 1] === QUOTE_MARK) start--;
    if (start === 0 ? startsLine : bytes[start - 1] === LF) found.push(at);
  }
  return found;
}

export function quoteSeparators(bytes: Buffer): Buffer {
  const places = findAfterQuotes(bytes, SEPARATOR_START, true);
  if (places.length === 0) return bytes;
  const pieces = places.flatMap((at, index) => [QUOTE, bytes.subarray(at, places[index + 1])]);
  return Buffer.concat([bytes.subarray(0, places[0]), ...pieces]);
}

export function unquoteSeparators(bytes: Buffer, startsLine: boolean): Buffer {
  const places = findAfterQuotes(bytes, QUOTED_START, startsLine);
  if (places.length === 0) return bytes;
  const pieces = places.map((at, index) => bytes.subarray(at + 1, places[index + 1]));
  return Buffer.concat([bytes.subarray(0, places[0]), ...pieces]);
}
