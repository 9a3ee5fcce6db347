import { eastAsianWidth } from 'get-east-asian-width';
import { safeText } from './safe-text.js';

/** In UTF-16 units: twice the longest emoji. The segmenter is quadratic, so it never sees more than this. */
const LONGEST_GRAPHEME = 32;
const TAB_STOP = 8;

const EMOJI_SEQUENCE = /^(?:\p{Emoji}(?:\ufe0f|\p{EMod})|\p{ExtPict}\u200d\p{ExtPict}|\p{RI}{2})/u;
// Marks, invisible formatting, and the Hangul vowels and finals that merge into the letter before them.
const ZERO_WIDTH = /[\p{Mn}\p{Me}\p{Cf}\u1160-\u11ff\ud7b0-\ud7ff]/u;

// Creating one loads Unicode data, which most screens never need.
let segmenter: Intl.Segmenter | undefined;

/** Where the grapheme that starts at `start` ends. */
export function graphemeEnd(text: string, start: number): number {
  if (start + 1 >= text.length) return text.length;
  if (standsAlone(text.charCodeAt(start)) && standsAlone(text.charCodeAt(start + 1))) return start + 1;
  segmenter ??= new Intl.Segmenter('en');
  const first = segmenter.segment(text.slice(start, start + LONGEST_GRAPHEME)).containing(0);
  return start + (first?.segment.length ?? 1);
}

/** Where the grapheme that ends at `end`, or runs over it, starts. */
export function graphemeStart(text: string, end: number): number {
  // Graphemes can only be told apart going forward, so go back to a certain boundary first.
  let start = Math.max(0, end - 1);
  while (start > 0 && !(standsAlone(text.charCodeAt(start - 1)) && standsAlone(text.charCodeAt(start)))) {
    start--;
  }
  while (start < text.length) {
    const next = graphemeEnd(text, start);
    if (next >= end) break;
    start = next;
  }
  return start;
}

/** The cells that a grapheme takes when drawn at `column`. A control counts as its stand-in. */
export function graphemeWidth(grapheme: string, column: number): number {
  if (grapheme === '\t') return TAB_STOP - (column % TAB_STOP);
  if (grapheme.length === 1 && grapheme >= ' ' && grapheme <= '~') return 1;
  if (grapheme.length > 1 && EMOJI_SEQUENCE.test(grapheme)) return 2;
  let width = 0;
  for (const character of safeText(grapheme)) {
    if (!ZERO_WIDTH.test(character)) width += eastAsianWidth(character.codePointAt(0) ?? 0);
  }
  return width;
}

/** Common characters that never join one another: Latin, Greek, Cyrillic, punctuation, kana, Han, Hangul. */
function standsAlone(code: number): boolean {
  return (
    code < 0x300 ||
    (code >= 0x370 && code <= 0x482) ||
    (code >= 0x2010 && code <= 0x205f) ||
    (code >= 0x2500 && code <= 0x25ff) ||
    (code >= 0x3000 && code <= 0x3029) ||
    (code >= 0x3041 && code <= 0x3096) ||
    (code >= 0x309b && code <= 0x9fff) ||
    (code >= 0xac00 && code <= 0xd7a3) ||
    (code >= 0xff01 && code <= 0xff9d)
  );
}
