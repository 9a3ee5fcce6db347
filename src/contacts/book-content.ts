import { isDeepStrictEqual } from 'node:util';
import type { BookOrder } from '../config/address-book-order.js';
import { MailError } from '../system/errors.js';
import { Slices } from '../system/slices.js';
import { type ByteRange, type Contact, entryRanges, formatEntry, readEntry } from './book-format.js';
import { nicknameKey } from './expand.js';
import { comparer } from './order.js';

export interface StoredEntry extends ByteRange {
  readonly contact: Contact;
  /** Its bytes, as Latin-1. */
  readonly raw: string;
}

/** Puts `text` in place of a range of the bytes. */
export interface Splice extends ByteRange {
  readonly text: string;
}

/** Up to this many searches cost less than building a map to search in. */
const FEW_CHANGES = 8;

/** The bytes of a book at one moment, and what they say. */
export class BookContent {
  private byNickname: Map<string, StoredEntry> | undefined;
  private inOrder: readonly Contact[] | undefined;

  private constructor(
    readonly bytes: Buffer,
    /** In file order. */
    readonly entries: readonly StoredEntry[],
    private readonly order: BookOrder,
  ) {}

  /** An entry that `earlier` had too is not parsed again, and stays the same object. */
  static async parse(bytes: Buffer, order: BookOrder, earlier?: BookContent): Promise<BookContent> {
    const slices = new Slices(undefined);
    const text = bytes.toString('latin1');
    const recall = earlier && recaller(earlier.entries);
    const entries: StoredEntry[] = [];
    for (const { start, end } of entryRanges(text)) {
      const raw = text.slice(start, end);
      const contact = recall?.(raw) ?? readEntry(raw);
      if (contact) entries.push({ contact, raw, start, end });
      if (slices.due) await slices.pause();
    }
    return new BookContent(bytes, entries, order);
  }

  get contacts(): readonly Contact[] {
    return (this.inOrder ??= this.entries.map(({ contact }) => contact).sort(comparer(this.order)));
  }

  /** By `nicknameKey`. Of two entries with one nickname, the first in the file has it. */
  get nicknames(): ReadonlyMap<string, StoredEntry> {
    if (this.byNickname) return this.byNickname;
    this.byNickname = new Map();
    for (const entry of this.entries.toReversed()) {
      if (entry.contact.nickname !== '') this.byNickname.set(nicknameKey(entry.contact.nickname), entry);
    }
    return this.byNickname;
  }

  /** For a single question, which a pass answers sooner than building `nicknames` would. */
  hasNickname(key: string, apartFrom?: StoredEntry): boolean {
    return this.entries.some((entry) => entry !== apartFrom && nicknameKey(entry.contact.nickname) === key);
  }

  /** Fails if another program has changed or removed one of them. */
  locate(wanted: readonly Contact[]): StoredEntry[] {
    const missing = new Set(wanted);
    const found = new Set(this.entries.filter(({ contact }) => missing.delete(contact)));
    for (const contact of missing) {
      const equal = this.entries.find(
        (entry) =>
          entry.contact.nickname === contact.nickname &&
          !found.has(entry) &&
          isDeepStrictEqual(entry.contact, contact),
      );
      const name = contact.nickname || contact.fullName || contact.addresses.join(', ');
      if (!equal) {
        throw new MailError('not-found', `The entry ${name} has been changed or removed by another program`);
      }
      found.add(equal);
    }
    return [...found];
  }

  /** Each in its place in the order, since Alpine shows the entries as the file has them. */
  insertions(contacts: readonly Contact[]): Splice[] {
    const compare = comparer(this.order);
    let next = 0;
    let lastStart = -1;
    return contacts.toSorted(compare).map((contact) => {
      let follower = this.entries[next];
      while (follower && compare(contact, follower.contact) >= 0) follower = this.entries[++next];
      const start = follower?.start ?? this.bytes.length;
      const isLineOpen =
        start !== lastStart && /[^\r\n]/.test(this.bytes.toString('latin1', start - 1, start));
      lastStart = start;
      return { start, end: start, text: `${isLineOpen ? '\n' : ''}${formatEntry(contact)}\n` };
    });
  }

  spliced(splices: readonly Splice[]): Buffer {
    const pieces: Buffer[] = [];
    let done = 0;
    for (const { start, end, text } of splices.toSorted((one, other) => one.start - other.start)) {
      pieces.push(this.bytes.subarray(done, start), Buffer.from(text));
      done = end;
    }
    return Buffer.concat([...pieces, this.bytes.subarray(done)]);
  }

  /** The bytes with the entries in order, each as it was. Deleted entries and stray lines come first. */
  sorted(): Buffer {
    if (this.order === 'dont-sort') return this.bytes;
    const text = this.bytes.toString('latin1');
    const starts = new Set(this.entries.map(({ start }) => start));
    const others = [...entryRanges(text)].filter(({ start }) => !starts.has(start));
    const compare = comparer(this.order);
    const entries = this.entries.toSorted((one, other) => compare(one.contact, other.contact));
    // A stray blank in front would join an entry to its new neighbour.
    const lines = [...others, ...entries].map(({ start, end }) => text.slice(start, end).replace(/^ +/, ''));
    return Buffer.from(lines.map((line) => `${line}\n`).join(''), 'latin1');
  }
}

/**
 * Gives an old entry back when asked for its bytes. Most come in their old order, so only a line that is out of step
 * needs a search. None is given twice, or choosing one of two twins would choose both.
 */
function recaller(old: readonly StoredEntry[]): (raw: string) => Contact | undefined {
  let positions: Map<string, number> | undefined;
  let next = 0;
  let searches = 0;
  const search = (raw: string): number => {
    if (++searches <= FEW_CHANGES) return old.findIndex((entry) => entry.raw === raw);
    positions ??= new Map(old.map((entry, position) => [entry.raw, position]));
    return positions.get(raw) ?? -1;
  };
  const given = new Uint8Array(old.length);
  return (raw) => {
    const position = old[next]?.raw === raw ? next : search(raw);
    if (position === -1 || given[position]) return undefined;
    given[position] = 1;
    next = position + 1;
    return old[position]?.contact;
  };
}
