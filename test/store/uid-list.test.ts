import fc from 'fast-check';
import { expect, it } from 'vitest';
import { indexOfUid, withoutUids, withUids } from '../../src/store/uid-list.js';

const numbers = fc.array(fc.oneof(fc.integer({ min: 1, max: 30 }), fc.constant(0xffff_ffff)));
const ascending = (uids: number[]) => [...new Set(uids)].sort((a, b) => a - b);

it('finds, adds and removes as plain arrays do, leaving the list alone', () => {
  fc.assert(
    fc.property(numbers.map(ascending), numbers, (plain, others) => {
      const uids = Uint32Array.from(plain);
      expect(others.map((uid) => indexOfUid(uids, uid))).toEqual(others.map((uid) => plain.indexOf(uid)));
      expect([...withUids(uids, others)]).toEqual(ascending([...plain, ...others]));
      expect([...withoutUids(uids, others)]).toEqual(plain.filter((uid) => !others.includes(uid)));
      expect([...uids]).toEqual(plain);
    }),
  );
});
