import { graphemeEnd, graphemeWidth } from './grapheme.js';
import { clip, expandTabs, isPrintableAscii, textWidth } from './width.js';

/** The most of a row that a prefix may take, so that deeply quoted text still has room. */
const LARGEST_PREFIX_SHARE = 0.75;

// Han, kana and their punctuation. Korean is left out: it is written with spaces.
const UNSPACED_SCRIPT = /^[\u2e80-\u312f\u3190-\u9fff\uf900-\ufaff\uff01-\uff9f\u{20000}-\u{3ffff}]/u;
const NEVER_STARTS_A_ROW = /^[、。，．：；！？）］｝〉》」』】〕ー々ゃゅょっャュョッ…”’,.:;!?)\]}]/;
const NEVER_ENDS_A_ROW = /^[（［｛〈《「『【〔“‘([{]/;

/** Breaks one line into rows of at most `width` cells, prefixes included. Tabs are expanded. */
export function wrapLine(
  text: string,
  width: number,
  options: { firstPrefix?: string; restPrefix?: string } = {},
): string[] {
  const { firstPrefix = '', restPrefix = '' } = options;
  const whole = firstPrefix + text;
  if (whole.length <= width && isPrintableAscii(whole)) return [whole];

  const fitPrefix = (prefix: string): string =>
    clip(expandTabs(prefix), Math.floor(width * LARGEST_PREFIX_SHARE));
  const line = expandTabs(whole).slice(expandTabs(firstPrefix).length);
  const laterPrefix = fitPrefix(restPrefix);
  const rows: string[] = [];
  let prefix = fitPrefix(firstPrefix);
  let start = 0;
  do {
    const end = rowEnd(line, start, width - textWidth(prefix));
    const row = line.slice(start, end);
    rows.push(prefix + (end < line.length ? row.trimEnd() : row));
    prefix = laterPrefix;
    start = end;
    while (line[start] === ' ') start++;
  } while (start < line.length);
  return rows;
}

/** Whether two graphemes may be parted though no space is between them, as in Chinese and Japanese. */
function breaksWithoutSpace(before: string, after: string): boolean {
  if (!UNSPACED_SCRIPT.test(before) && !UNSPACED_SCRIPT.test(after)) return false;
  return !NEVER_ENDS_A_ROW.test(before) && !NEVER_STARTS_A_ROW.test(after);
}

function rowEnd(line: string, rowStart: number, room: number): number {
  let lastBreak: number | undefined;
  let previous = ' ';
  let used = 0;
  for (let start = rowStart; start < line.length;) {
    const end = graphemeEnd(line, start);
    const grapheme = line.slice(start, end);
    if (previous !== ' ' && (grapheme === ' ' || breaksWithoutSpace(previous, grapheme))) lastBreak = start;
    used += graphemeWidth(grapheme, 0);
    // A grapheme wider than the whole row is still taken, or wrapping would never end.
    if (used > room) return lastBreak ?? (start > rowStart ? start : end);
    previous = grapheme;
    start = end;
  }
  return line.length;
}
