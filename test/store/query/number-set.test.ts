import fc from 'fast-check';
import { expect, it } from 'vitest';
import { numberSetTest, parseNumberSet, resolveNumberSet } from '../../../src/store/query/number-set.js';

it.each([
  ['1,3:5,9:*', 10, [1, 3, 4, 5, 9, 10]],
  ['5:3, 4,1', 10, [1, 3, 4, 5]],
  ['*', 7, [7]],
  ['9:*', 7, [7]],
  ['6:4294967295,99', 7, [6, 7]],
  ['1:*', 0, []],
])('reads %s among %i', (text, highest, numbers) => {
  expect(resolveNumberSet(parseNumberSet(text), highest)).toEqual(numbers);
});

it.each(['', '0', '1,', '1-3', '1:2:3', 'x', '4294967296', '1 2'])('refuses %j', (text) => {
  expect(() => parseNumberSet(text)).toThrow(`Bad message set "${text}": `);
});

it('tests membership just as it resolves', () => {
  const end = fc.oneof(fc.integer({ min: 1, max: 25 }), fc.constant(Infinity));
  const all = Array.from({ length: 30 }, (_, index) => index);
  fc.assert(
    fc.property(fc.array(fc.tuple(end, end)), fc.nat(20), (set, highest) => {
      expect(all.filter(numberSetTest(set, highest))).toEqual(resolveNumberSet(set, highest));
    }),
  );
});
