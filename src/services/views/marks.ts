import { indexOfUid } from '../../store/uid-list.js';
import { filterListing, folderIndexAt, type Listing } from './listing.js';
import type { Share } from './status.js';

/** Some of a listing's messages, at a byte for each. A mark stays with its message when the listing changes. */
export class Marks {
  private bytes = new Uint8Array();
  private marked: number = 0;

  constructor(private readonly onChange: () => void) {}

  get count(): number {
    return this.marked;
  }

  has(position: number): boolean {
    return this.bytes[position] === 1;
  }

  /** How many of the messages from `start` up to `end` are marked. */
  share(start: number, end: number): Share {
    const bytes = this.bytes.subarray(start, end);
    if (this.marked === 0 || !bytes.includes(1)) return 'none';
    return bytes.includes(0) ? 'some' : 'all';
  }

  /** The first marked position at or beyond `position` in that direction, or -1. */
  nearest(position: number, direction: 1 | -1): number {
    if (direction > 0) return this.bytes.indexOf(1, position);
    return position < 0 ? -1 : this.bytes.lastIndexOf(1, position);
  }

  positions(): number[] {
    const positions: number[] = [];
    for (let at = this.nearest(0, 1); at >= 0; at = this.nearest(at + 1, 1)) positions.push(at);
    return positions;
  }

  set(positions: Iterable<number>, isMarked: boolean): void {
    const byte = Number(isMarked);
    for (const position of positions) {
      this.marked += byte - (this.bytes[position] ?? byte);
      this.bytes[position] = byte;
    }
    this.onChange();
  }

  /** Marks the messages that pass the test, which still sees the old marks, and no others. */
  replace(test: (position: number) => boolean): void {
    this.take(this.bytes.map((_, position) => Number(test(position))));
  }

  carry(from: Listing, to: Listing): void {
    const bytes = new Uint8Array(to.uids.length);
    if (this.marked === 0) {
      this.bytes = bytes;
      return;
    }
    const kept = filterListing(from, (position) => this.has(position));
    const byFolder: Uint32Array[] = [];
    to.uids.forEach((uid, position) => {
      const folder = folderIndexAt(to, position);
      byFolder[folder] ??= kept.uids.filter((_, at) => folderIndexAt(kept, at) === folder).sort();
      bytes[position] = Number(indexOfUid(byFolder[folder], uid) >= 0);
    });
    this.take(bytes);
  }

  private take(bytes: Uint8Array<ArrayBuffer>): void {
    this.bytes = bytes;
    this.marked = bytes.reduce((sum, byte) => sum + byte, 0);
    this.onChange();
  }
}
