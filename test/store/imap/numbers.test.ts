import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { parseThreads } from '../../../src/store/imap/native-queries.js';
import { parseUids, uidSets } from '../../../src/store/imap/uid-set.js';

describe('UID sets', () => {
  it('are ranges', () => {
    expect(uidSets([9, 2, 1, 3, 3, 7, 10])).toEqual(['1:3,7,9:10']);
    expect(uidSets([])).toEqual([]);
  });

  it('keep each command under 8,000 bytes for 10,000 scattered UIDs', () => {
    const uids = Array.from({ length: 10_000 }, (_, index) => 4_000_000_000 + index * 2);
    const sets = uidSets(uids);
    expect(Math.max(...sets.map((set) => set.length))).toBeLessThan(7500);
    expect(Array.from(parseUids(sets.join(',')))).toEqual(uids);
  });

  it('read back as written', () => {
    fc.assert(
      fc.property(fc.uniqueArray(fc.integer({ min: 1, max: 60 })), (uids) => {
        expect(parseUids(uidSets(uids).join(','))).toEqual(Uint32Array.from(uids).sort());
      }),
    );
  });

  it('refuse a range that would fill the memory', () => {
    expect(() => parseUids('1:4294967295')).toThrow('more messages than a folder can hold');
  });
});

describe('THREAD responses', () => {
  it('give chains, branches and missing parents', () => {
    const { uids, depths } = parseThreads('(2)(3 6 (4 23)(44 7))((8)(9 1))');
    expect(Array.from(uids)).toEqual([2, 3, 6, 4, 23, 44, 7, 0, 8, 9, 1]);
    expect(Array.from(depths)).toEqual([0, 0, 1, 2, 3, 2, 3, 0, 1, 1, 2]);
  });

  it('may be nested 50,000 deep', () => {
    const { depths } = parseThreads('(1 (2)'.repeat(50_000) + ')'.repeat(50_000));
    expect(depths.at(-1)).toBe(50_000);
  });
});
