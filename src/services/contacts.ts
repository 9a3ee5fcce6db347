import { splitLabel } from '../config/collections.js';
import { AddressBook, type Contact } from '../contacts/address-book.js';
import { displayName, expandAddresses, nicknameKey } from '../contacts/expand.js';
import { type DirectoryAnswer, queryDirectory } from '../contacts/query-command.js';
import type { Settings } from '../config/settings.js';
import { type Address, parseAddressList, showAddress } from '../message/address.js';
import type { Stores } from '../store/stores.js';
import type { Emitter } from '../system/emitter.js';
import type { Environment, UserDirectories } from '../system/user-directories.js';
import type { Files } from './files.js';
import type { FolderNames } from './folders/folder-names.js';
import type { Identity } from './identity.js';

export interface ContactParts {
  readonly settings: Settings;
  readonly stores: Stores;
  readonly folderNames: FolderNames;
  readonly files: Files;
  readonly identity: Identity;
  readonly environment: Environment;
  readonly directories: UserDirectories;
  readonly warnings?: Emitter<string>;
}

export interface Suggestion {
  /** What to put in the address field. */
  readonly text: string;
  readonly label: string;
}

export function createContacts({ settings, files, identity, environment }: ContactParts): Contacts {
  const book = (item: string): AddressBook => new AddressBook(files.resolve(splitLabel(item).value));
  const [first = '.addressbook', ...others] = settings.list('address-book');
  const command = settings.text('address-query-command');
  return new Contacts([book(first), ...others.map(book)], identity.domain, async (text, signal) =>
    command === '' ? [] : queryDirectory(command, text, environment, signal),
  );
}

export interface BookEntry {
  readonly book: AddressBook;
  readonly contact: Contact;
}

/** The user's address books, taken together. New entries go to the first. */
export class Contacts {
  constructor(
    private readonly books: readonly [AddressBook, ...AddressBook[]],
    private readonly defaultDomain: string,
    private readonly ask?: (text: string, signal?: AbortSignal) => Promise<DirectoryAnswer[]>,
  ) {}

  /** Entries whose nickname, address or any word of whose name starts with `start`. */
  async suggest(start: string, limit: number): Promise<Suggestion[]> {
    const wanted = ` ${start.trim().toLowerCase()}`;
    return (await this.entries())
      .filter(({ contact: { nickname, fullName, addresses } }) =>
        ` ${nickname} ${fullName} ${addresses[0]}`.toLowerCase().includes(wanted),
      )
      .slice(0, limit)
      .map(({ contact: { nickname, fullName, addresses } }) => {
        const label = showAddress({ name: displayName(fullName), address: addresses[0] ?? '' });
        return { text: nickname || label, label };
      });
  }

  /** Asks the outside directory. Empty when there is none. */
  async query(text: string, signal?: AbortSignal): Promise<Suggestion[]> {
    const answers = (await this.ask?.(text, signal)) ?? [];
    return answers.map((answer) => ({
      text: showAddress(answer),
      label: `${showAddress(answer)}  ${answer.comment}`.trimEnd(),
    }));
  }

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
