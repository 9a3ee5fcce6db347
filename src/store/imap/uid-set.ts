import { MailError } from '../../system/errors.js';

/** RFC 7162 section 4 asks for lines of at most 8,192 bytes. The rest is room for the command round a set. */
export const MAX_SET_BYTES = 7000;
/** More messages than any folder holds; a range such as 1:4294967295 must not fill the memory. */
const MAX_UIDS = 50_000_000;

/** The UIDs as ranges, in as many sets as it takes to keep each command short. None for no UIDs. */
export function uidSets(uids: Iterable<number>): string[] {
  const sorted = Uint32Array.from(new Set(uids)).sort();
  const sets: string[] = [];
  let set = '';
  for (let index = 0; index < sorted.length; index++) {
    const first = sorted[index] ?? 0;
    let last = first;
    for (; sorted[index + 1] === last + 1; index++) last++;
    const range = first === last ? `${first}` : `${first}:${last}`;
    if (set.length + range.length >= MAX_SET_BYTES) {
      sets.push(set);
      set = '';
    }
    set += set ? `,${range}` : range;
  }
  return set ? [...sets, set] : sets;
}

/** The numbers of a set such as `1,3:5`, or of a list such as `4 2 3`, in the order given. */
export function parseUids(text: string): Uint32Array {
  const uids: number[] = [];
  for (const [, from, to = from] of text.matchAll(/(\d+)(?::(\d+))?/g)) {
    const first = Math.min(Number(from), Number(to));
    const last = Math.max(Number(from), Number(to));
    if (uids.length + last - first > MAX_UIDS) {
      throw new MailError('protocol', 'The server listed more messages than a folder can hold');
    }
    for (let uid = first; uid <= last; uid++) uids.push(uid);
  }
  return Uint32Array.from(uids);
}
