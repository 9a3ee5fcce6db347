import type { AddressBook } from '../../contacts/address-book.js';
import type { ScreenContext } from '../context.js';
import { choose, type Modifier } from '../prompts/choose.js';

/** Asks which personal book, if there are several. `leaving` is not offered. Null when the user cancels. */
export async function chooseBook(
  { ui, services }: ScreenContext,
  verb: 'Take' | 'Save',
  leaving?: AddressBook,
): Promise<AddressBook | null> {
  const books = services.contacts.books.filter((book) => !book.isGlobal && book !== leaving);
  if (books.length <= 1) return books[0] ?? null;
  let position = 0;
  const turn = (key: string, label: string, which: string, distance: number): Modifier => ({
    key,
    label,
    help: `Offer the ${which} address book`,
    modify() {
      position = (position + distance + books.length) % books.length;
    },
  });
  const choices = [
    null,
    { key: 'Return', label: 'Accept', value: true, help: 'Use the address book that is named' },
    turn('^P', 'Prev AddrBook', 'previous', -1),
    turn('^N', 'Next AddrBook', 'next', 1),
  ];
  const answer = await choose(
    ui,
    () => `${verb} to which address book: ${books[position]?.label}`,
    choices,
    null,
  );
  return answer ? (books[position] ?? null) : null;
}
