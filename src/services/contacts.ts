import type { AddressBook, Contact } from '../contacts/address-book.js';
import { expandAddresses, nicknameKey } from '../contacts/expand.js';
import { type Address, parseAddressList } from '../message/address.js';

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

  async withNickname(nickname: string): Promise<BookEntry | undefined> {
    const key = nicknameKey(nickname);
    return (await this.entries()).find(({ contact }) => key !== '' && nicknameKey(contact.nickname) === key);
  }

  /** The entry for this person alone, not a list that they are on. */
  async withAddress(address: string): Promise<BookEntry | undefined> {
    return (await this.entries()).find(
      ({ contact }) => contact.addresses.length === 1 && hasAddress(contact, address),
    );
  }

  async save(contact: Contact, replacing: BookEntry | null): Promise<void> {
    await (replacing ? replacing.book.update(replacing.contact, contact) : this.books[0].add(contact));
  }

  async remove({ book, contact }: BookEntry): Promise<void> {
    await book.remove(contact);
  }
}

export function hasAddress({ addresses }: Contact, wanted: string): boolean {
  return addresses
    .flatMap((each) => parseAddressList(each))
    .some(({ address }) => address.toLowerCase() === wanted.toLowerCase());
}
