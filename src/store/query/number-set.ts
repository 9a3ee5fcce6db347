import { MailError } from '../../system/errors.js';
import type { NumberSet } from './types.js';

/** Message numbers and UIDs have 32 bits (RFC 3501 section 9). */
const MAX_NUMBER = 0xffff_ffff;

export function parseNumberSet(text: string): NumberSet {
  return readNumberSet(text, (reason) => {
    throw new MailError('usage', `Bad message set ${JSON.stringify(text)}: ${reason}`);
  });
}

/** For a set inside a longer text, whose reader words the failure. */
export function readNumberSet(text: string, refuse: (reason: string) => never): NumberSet {
  const parseEnd = (end: string): number => {
    if (end === '*') return Infinity;
    if (Number(end) === 0) refuse('messages count from 1');
    return Number(end) > MAX_NUMBER ? refuse(`${end} is too large`) : Number(end);
  };
  return text.split(',').map((item) => {
    const [, first = '', last = first] =
      /^(\d+|\*)(?::(\d+|\*))?$/.exec(item.trim()) ?? refuse('write numbers and ranges, as in 1,3:9,12:*');
    return ordered(parseEnd(first), parseEnd(last));
  });
}

/** Ascending, each once, and none above `highest`. */
export function resolveNumberSet(set: NumberSet, highest: number): number[] {
  const numbers: number[] = [];
  for (const [first, last] of separateRanges(set, highest)) {
    for (let number = first; number <= last; number++) numbers.push(number);
  }
  return numbers;
}

/** A test for membership that never spells the set out, since UIDs may be billions apart. */
export function numberSetTest(set: NumberSet, highest: number): (number: number) => boolean {
  const ranges = separateRanges(set, highest);
  return (number) => {
    let [low, high] = [0, ranges.length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if ((ranges[middle]?.[1] ?? 0) < number) low = middle + 1;
      else high = middle;
    }
    return (ranges[low]?.[0] ?? Infinity) <= number;
  };
}

/** Ascending and without overlaps. As in IMAP, `9:*` includes the highest even when that is below 9. */
function separateRanges(set: NumberSet, highest: number): NumberSet {
  const resolve = (end: number): number => (end === Infinity ? highest : end);
  const ranges: [number, number][] = [];
  let covered = 0;
  for (const range of set.map(([a, b]) => ordered(resolve(a), resolve(b))).sort(([a], [b]) => a - b)) {
    const [first, last] = [Math.max(range[0], covered + 1), Math.min(range[1], highest)];
    if (first > last) continue;
    ranges.push([first, last]);
    covered = last;
  }
  return ranges;
}

function ordered(a: number, b: number): [number, number] {
  return a <= b ? [a, b] : [b, a];
}
