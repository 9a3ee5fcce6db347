import fc from 'fast-check';
import { expect, test } from 'vitest';
import { clip, clipStart, expandTabs, fit, graphemes, textWidth } from '../../src/text/width.js';

const pieces = Array.from(
  'a #é日か한ك\u0301\u3099\u200d\ufe0f\u20e3\u1100\u1161\u11a8\u0600कि्👩💻🏽🇫🇮❤\t\x1b',
);
const mixedText = fc.string({ unit: fc.constantFrom(...pieces), maxLength: 14 });

test.each([
  ['plain', 5],
  ['日本語', 6],
  ['ｶﾅ', 2],
  ['e\u0301', 1],
  ['\u1112\u1161\u11ab', 2],
  ['कि', 2],
  ['😀', 2],
  ['👨‍👩‍👧', 2],
  ['👍🏽', 2],
  ['🇫🇮', 2],
  ['1️⃣', 2],
  ['❤', 1],
  ['❤️', 2],
  ['a\u200bb', 2],
  ['a\tb', 9],
  ['\x1b', 2],
])('%j is %i cells wide', (text, width) => expect(textWidth(text)).toBe(width));

test('the fast paths find the graphemes that the segmenter does', () => {
  const segmenter = new Intl.Segmenter('en');
  fc.assert(
    fc.property(mixedText, (text) => {
      expect(graphemes(text)).toEqual(Array.from(segmenter.segment(text), ({ segment }) => segment));
    }),
    { numRuns: 2000 },
  );
});

test('clipping keeps whole graphemes', () => {
  expect(clip('日本語', 5)).toBe('日本');
  expect(clip('abe\u0301x', 3)).toBe('abe\u0301');
  expect(clip('a👨‍👩‍👧', 2)).toBe('a');
  expect(clip('abc', -1)).toBe('');
  expect(clipStart('mail/日本語', 5)).toBe('本語');
  expect(clipStart('🇫🇮🇸🇪🇳🇴', 4)).toBe('🇸🇪🇳🇴');
});

test('fit aligns', () => {
  expect(fit('日本語', 5)).toBe('日本 ');
  expect(fit('ab', 5, 'right')).toBe('   ab');
  expect(fit('ab', 5, 'centre')).toBe(' ab  ');
});

test('fit gives exactly the width asked for', () => {
  expect(textWidth(fit('\t🏽🏽', 10))).toBe(10);
  fc.assert(
    fc.property(mixedText, fc.nat(20), (text, width) => textWidth(fit(text, width)) === width),
    { numRuns: 2000 },
  );
});

test('tab stops count cells, from the start of each line', () => {
  expect(expandTabs('日本\tx\n\ty')).toBe('日本    x\n        y');
});
