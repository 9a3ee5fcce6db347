import { type BookOrder, DEFAULT_BOOK_ORDER } from '../config/address-book-order.js';
import { MailError } from '../system/errors.js';
import { Turns } from '../system/turns.js';
import { BookContent, type Splice } from './book-content.js';
import { BookFile } from './book-file.js';
import { type Contact, deletionMark, formatEntry } from './book-format.js';
import type { BookStorage } from './book-storage.js';
import { checkContact } from './check-contact.js';
import { nicknameKey } from './expand.js';
import { type Incoming, merge, type MergeReport } from './merge.js';

export type { Contact } from './book-format.js';

export interface BookOptions {
  readonly label?: string;
  /** Shared by many people, so never changed from here. */
  readonly isGlobal?: boolean;
  readonly order?: BookOrder;
}

/** One book in Pine's format. */
export class AddressBook {
  readonly storage: BookStorage;
  readonly label: string;
  readonly isGlobal: boolean;
  private readonly order: BookOrder;
  private last: BookContent | undefined;
  private readonly parsing = new Turns();

  /** `place` is a storage, or the path of a file. */
  constructor(place: BookStorage | string, { label, isGlobal = false, order }: BookOptions = {}) {
    this.storage = typeof place === 'string' ? new BookFile(place) : place;
    this.label = label ?? this.storage.name;
    this.isGlobal = isGlobal;
    this.order = order ?? DEFAULT_BOOK_ORDER;
  }

  /** What the book holds now, in order. */
  async load(signal?: AbortSignal): Promise<readonly Contact[]> {
    return (await this.parse(await this.storage.read(signal))).contacts;
  }

  /** As `load`, but a remote book is as it was last seen. */
  async loadKnown(): Promise<readonly Contact[]> {
    return (await this.parse(await this.storage.readKnown())).contacts;
  }

  /** Among the entries of `loadKnown`. */
  async withNickname(nickname: string): Promise<Contact | undefined> {
    const key = nicknameKey(nickname);
    const indexed = this.last ? null : await this.storage.lookUp?.(key);
    if (indexed) return indexed.contact;
    return (await this.parse(await this.storage.readKnown())).nicknames.get(key)?.contact;
  }

  add(typed: Contact, signal?: AbortSignal): Promise<void> {
    return this.change(
      (content) => content.insertions([checkContact(typed, null, (key) => content.hasNickname(key))]),
      signal,
    );
  }

  /** Adds those that the book does not have yet. */
  async addNew(incoming: readonly Incoming[], signal?: AbortSignal): Promise<MergeReport> {
    let report: MergeReport = { added: [], known: 0, skipped: [], notes: [] };
    await this.change(async (content) => {
      report = await merge(incoming, content, signal);
      return content.insertions(report.added);
    }, signal);
    return report;
  }

  update(old: Contact, typed: Contact, signal?: AbortSignal): Promise<void> {
    return this.change(
      (content) =>
        content.locate([old]).map((entry) => {
          const isTaken = (key: string): boolean => content.hasNickname(key, entry);
          return { start: entry.start, end: entry.end, text: formatEntry(checkContact(typed, old, isTaken)) };
        }),
      signal,
    );
  }

  remove(contacts: Contact | readonly Contact[], signal?: AbortSignal): Promise<void> {
    const text = deletionMark(new Date());
    return this.change(
      (content) => content.locate([contacts].flat()).map(({ start }) => ({ start, end: start, text })),
      signal,
    );
  }

  /** Puts the stored entries in the book's order. */
  sort(): Promise<void> {
    return this.storage.change(async (bytes) => (await this.parse(bytes)).sorted());
  }

  /** Plans against the book as it is at the moment of saving, so that what another copy has saved is kept. */
  private async change(
    plan: (content: BookContent) => Splice[] | Promise<Splice[]>,
    signal: AbortSignal | undefined,
  ): Promise<void> {
    if (this.isGlobal) throw new MailError('read-only', `The address book ${this.label} is read-only`);
    await this.storage.change(async (bytes) => {
      const content = await this.parse(bytes);
      return content.spliced(await plan(content));
    }, signal);
  }

  /** In turn, so that keys typed during the first reading do not each start another. */
  private parse(bytes: Buffer): Promise<BookContent> {
    return this.parsing.take(async () => {
      if (!this.last?.bytes.equals(bytes)) this.last = await BookContent.parse(bytes, this.order, this.last);
      return this.last;
    });
  }
}
