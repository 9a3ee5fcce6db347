import type { AddressBook, Contact } from '../contacts/address-book.js';
import { expandAddresses } from '../contacts/expand.js';
import type { Address } from '../message/address.js';

export interface BookEntry {
  readonly book: AddressBook;
  readonly contact: Contact;
}

/** The user's address books, taken together. New entries go to the first. */
export class Contacts {
  constructor(
    private readonly books: readonly [AddressBook, ...AddressBook[]],
    private readonly defaultDomain: string,
  ) {}

  async entries(): Promise<BookEntry[]> {
    const perBook = await Promise.all(
      this.books.map(async (book) => (await book.load()).map((contact) => ({ book, contact }))),
    );
    return perBook.flat();
  }

  /** Turns what was typed in an address field into addresses, with the Fcc that its first nickname asks for. */
  async expand(typed: string): Promise<{ addresses: Address[]; fcc: string | null }> {
    if (typed.trim() === '') return { addresses: [], fcc: null };
    const contacts = (await this.entries()).map(({ contact }) => contact);
    return expandAddresses(typed, contacts, this.defaultDomain);
  }

  async nicknamesStarting(start: string): Promise<string[]> {
    const nicknames = (await this.entries()).map(({ contact }) => contact.nickname);
    return nicknames.filter((nickname) => nickname.toLowerCase().startsWith(start.toLowerCase()));
  }

  async save(contact: Contact, replacing: BookEntry | null): Promise<void> {
    await (replacing ? replacing.book.update(replacing.contact, contact) : this.books[0].add(contact));
  }

  async remove({ book, contact }: BookEntry): Promise<void> {
    await book.remove(contact);
  }
}
