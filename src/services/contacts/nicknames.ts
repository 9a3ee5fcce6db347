import type { AddressBook, Contact } from '../../contacts/address-book.js';
import { bareWords, nicknameKey } from '../../contacts/expand.js';
import { MailError, throwIfCancelled } from '../../system/errors.js';

export interface BookEntry {
  readonly book: AddressBook;
  readonly contact: Contact;
}

export interface Patience {
  /** How long a server may take when its last copy, or a later book, has the nickname. */
  readonly whenKnownMs: number;
  /** How long it may take when only it can tell whether a word is a nickname. */
  readonly whenUnknownMs: number;
}

interface Search {
  readonly entry?: BookEntry;
  /** Without an entry, the first book that could not be read as it is now. */
  readonly doubt?: { readonly book: AddressBook; readonly error: MailError };
}

/** The entries that the nicknames in an address field lead to, through any lists. The first book with one wins. */
export async function entriesBehind(
  typed: string,
  books: readonly AddressBook[],
  patience: Patience,
  signal: AbortSignal | undefined,
): Promise<Contact[]> {
  const words = new Map(bareWords(typed).map((word) => [nicknameKey(word), word]));
  const contacts: Contact[] = [];
  // The loop reaches the words that it adds.
  for (const word of words.values()) {
    const contact = (await findNickname(word, books, patience, signal))?.contact;
    if (!contact) continue;
    contacts.push(contact);
    for (const inner of contact.addresses.flatMap(bareWords)) words.set(nicknameKey(inner), inner);
  }
  return contacts;
}

/** Fails if a book that cannot be read might have it: taking it for a local user could send mail to a stranger. */
export async function findNickname(
  word: string,
  books: readonly AddressBook[],
  patience: Patience,
  signal: AbortSignal | undefined,
): Promise<BookEntry | undefined> {
  const first = await search(word, books, patience.whenKnownMs, signal);
  const { entry, doubt } = first.doubt ? await search(word, books, patience.whenUnknownMs, signal) : first;
  if (!doubt) return entry;
  const { book, error } = doubt;
  throw new MailError(error.code, `Cannot look up "${word}" in ${book.label}. ${error.message}`);
}

async function search(
  word: string,
  books: readonly AddressBook[],
  waitMs: number,
  signal: AbortSignal | undefined,
): Promise<Search> {
  let doubt: Search['doubt'];
  for (const book of books) {
    const note = (error: unknown): undefined => {
      throwIfCancelled(signal);
      if (!(error instanceof MailError)) throw error;
      doubt ??= { book, error };
    };
    await book.storage.catchUp(waitMs, signal).catch(note);
    const contact = await book.withNickname(word).catch(note);
    if (contact) return { entry: { book, contact } };
  }
  return { doubt };
}
