import fc from 'fast-check';
import { expect, test } from 'vitest';
import { textWidth } from '../../src/text/width.js';
import { wrapLine } from '../../src/text/wrap.js';

test.each([
  ['', 5, ['']],
  ['one two three', 7, ['one two', 'three']],
  ['  one   two      ', 6, ['  one', 'two']],
  ['see abcdefghijkl', 5, ['see', 'abcde', 'fghij', 'kl']],
  ['a 日本語です', 7, ['a 日本', '語です']],
  ['日本語。次', 6, ['日本', '語。次']],
  ['안녕 하세요', 8, ['안녕', '하세요']],
  ['a\tb', 20, ['a       b']],
  ['日本', 1, ['日', '本']],
  ['ab', 0, ['a', 'b']],
])('%j in %i cells', (text, width, rows) => expect(wrapLine(text, width)).toEqual(rows));

test('prefixes count towards the width', () => {
  const prefixes = { firstPrefix: 'To: ', restPrefix: '    ' };
  expect(wrapLine('ann, bob, cy', 13, prefixes)).toEqual(['To: ann, bob,', '    cy']);
});

test('no row is too wide and no text is lost, however deep the quote', () => {
  const text = fc.string({
    unit: fc.constantFrom('a', 'b', ' ', '\t', '日', '。', '👍🏽', 'e\u0301'),
    maxLength: 80,
  });
  fc.assert(
    fc.property(text, fc.integer({ min: 8, max: 30 }), fc.nat(40), (line, width, depth) => {
      const prefix = '>'.repeat(depth);
      const rows = wrapLine(line, width, { firstPrefix: prefix, restPrefix: prefix });
      expect(Math.max(...rows.map(textWidth))).toBeLessThanOrEqual(width);
      expect(rows.join('').replace(/[> ]/g, '')).toBe(line.replace(/\s/g, ''));
    }),
    { numRuns: 500 },
  );
});
