import fc from 'fast-check';
import { expect, test } from 'vitest';
import { oneLine, safeText } from '../../src/text/safe-text.js';

test.each([
  ['\x1b[2J\x07\r\0\x7f', '^[[2J^G^M^@^?'],
  ['\x9b31m', '<U+009B>31m'],
  ['invoice\u202efdp.exe\u2066', 'invoice<U+202E>fdp.exe<U+2066>'],
  ['\ud83d and \ude00', '<U+D83D> and <U+DE00>'],
])('%j gets stand-ins', (text, shown) => expect(safeText(text)).toBe(shown));

test.each(['a\tb\nc', '👨‍👩‍👧 ❤️ 🇫🇮', 'שלום\u200f!', 'می\u200cخواهم', 'e\u0301'])('%j is left alone', (text) => {
  expect(safeText(text)).toBe(text);
});

test('every UTF-16 unit comes out as valid text with no control in it', () => {
  const unit = fc.oneof(fc.nat(0xa0), fc.integer({ min: 0xd7f0, max: 0xe000 }), fc.nat(0xfff0));
  fc.assert(
    fc.property(fc.array(unit), (codes) => {
      const safe = safeText(String.fromCharCode(...codes));
      expect(Buffer.from(safe).toString()).not.toMatch(/(?![\t\n])[\p{Cc}\ufffd]/u);
    }),
  );
});

test('oneLine makes a space of each run of breaks and tabs', () => {
  expect(oneLine(' a\r\n\tb  c\n')).toBe('a b  c');
});
