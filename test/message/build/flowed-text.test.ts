import fc from 'fast-check';
import { expect, it } from 'vitest';
import { flowedText } from '../../../src/message/build/flowed-text.js';

it.each([
  ['keeps soft and hard breaks', 'one \ntwo\nthree\n', 'one \ntwo\nthree\n'],
  ['stuffs what would be misread', 'From here\n indented', ' From here\n  indented'],
  ['writes quote marks together', '> > a \n> > b\n>c\n> \n', '>> a \n>> b\n> c\n>\n'],
  ['ends a paragraph before a blank line', 'one \n\ntwo \n  \nthree ', 'one\n\ntwo\n\nthree'],
  ['ends a paragraph where the depth changes', '> one \ntwo \n> three', '> one\ntwo\n> three'],
  ['keeps the signature separator apart', 'bye \n-- \nAnn\n> -- \n> Ben', 'bye\n-- \nAnn\n> -- \n> Ben'],
  ['leaves a long link whole', `see ${'x'.repeat(90)} now`, `see \n${'x'.repeat(90)} \nnow`],
  ['makes no signature separator by wrapping', `-- ${'x'.repeat(90)}`, `-- ${'x'.repeat(90)}`],
  ['stuffs a > that wrapping puts first', `${'x'.repeat(70)} >more text`, `${'x'.repeat(70)} \n >more text`],
])('%s', (_title, text, expected) => {
  expect(flowedText(text)).toBe(expected);
});

it('wraps any paragraph to short lines of the same depth that join to the same words', () => {
  const word = fc.constantFrom('a', 'word', 'From', '>', '--', '', 'extraordinarily');
  fc.assert(
    fc.property(fc.array(word, { maxLength: 80, size: 'max' }), fc.nat(4), (words, depth) => {
      const text = ['start', ...words, 'end'].join(' ');
      const marks = '>'.repeat(depth);
      const lines = flowedText(depth ? `${marks} ${text}` : text).split('\n');
      expect(lines.every((line) => line.length <= 76 && /^>*/.exec(line)?.[0] === marks)).toBe(true);
      expect(lines.map((line) => line.slice(depth).replace(/^ /, '')).join('')).toBe(text);
    }),
  );
});
