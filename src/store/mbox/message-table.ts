import { areSameFlags } from '../journal/stored-flags.js';
import type { StoredEntry } from './stored-entry.js';

const [START, STORED_UID, FINGERPRINT, COLUMNS] = [0, 1, 2, 3];
const FIRST_CAPACITY = 64;

/** All that is remembered of each message, in file order. */
export class MessageTable {
  private cells: Float64Array = new Float64Array(FIRST_CAPACITY * COLUMNS);
  /** Messages with the same flags share one list. */
  private flagLists: (readonly string[])[] = [];

  get count(): number {
    return this.flagLists.length;
  }

  start(row: number): number {
    return this.cells[row * COLUMNS + START] ?? 0;
  }

  storedUid(row: number): number {
    return this.cells[row * COLUMNS + STORED_UID] ?? 0;
  }

  fingerprint(row: number): number {
    return this.cells[row * COLUMNS + FINGERPRINT] ?? 0;
  }

  flags(row: number): readonly string[] {
    return this.flagLists[row] ?? [];
  }

  /** `row` is one that exists, or the next. */
  set(row: number, entry: StoredEntry): void {
    if ((row + 1) * COLUMNS > this.cells.length) {
      const larger = new Float64Array(this.cells.length * 2);
      larger.set(this.cells);
      this.cells = larger;
    }
    this.cells[row * COLUMNS + START] = entry.start;
    this.cells[row * COLUMNS + STORED_UID] = entry.storedUid;
    this.cells[row * COLUMNS + FINGERPRINT] = entry.fingerprint;
    this.flagLists[row] = entry.flags;
  }

  /** Whether `entry` is the same message in the same state. */
  matches(row: number, entry: StoredEntry): boolean {
    return (
      entry.fingerprint === this.fingerprint(row) &&
      entry.storedUid === this.storedUid(row) &&
      areSameFlags(entry.flags, this.flags(row))
    );
  }

  copyOfFirst(count: number): MessageTable {
    const copy = new MessageTable();
    copy.cells = this.cells.slice();
    copy.flagLists = this.flagLists.slice(0, count);
    return copy;
  }
}
