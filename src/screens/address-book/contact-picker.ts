import type { Contact } from '../../contacts/address-book.js';
import { displayName } from '../../contacts/expand.js';
import { showAddress } from '../../message/address.js';
import type { BookEntry } from '../../services/contacts.js';
import { safeText } from '../../text/safe-text.js';
import { fit } from '../../text/width.js';
import type { ScreenContext } from '../context.js';
import { pick } from '../parts/picker.js';

export function contactRow(
  { contact: { nickname, fullName, addresses } }: BookEntry,
  columns: number,
): string {
  const column = (text: string, share: number): string => fit(safeText(text), Math.floor(columns * share));
  return `${column(nickname, 0.15)} ${column(fullName, 0.32)} ${addresses.length > 1 ? 'LIST: ' : ''}${addresses.join(', ')}`;
}

/** What to put in an address field to reach an entry. A nickname brings the entry's Fcc with it. */
export function typedForm({ nickname, fullName, addresses }: Contact): string {
  if (nickname !== '') return nickname;
  const [only, second] = addresses;
  const isBare = only !== undefined && second === undefined && !only.includes('<');
  return isBare ? showAddress({ name: displayName(fullName), address: only }) : addresses.join(', ');
}

export async function pickEntry({ ui, services }: ScreenContext): Promise<BookEntry | null> {
  const entries = await services.contacts.entries();
  if (entries.length > 0) return pick(ui, 'SELECT ADDRESS', entries, contactRow);
  ui.say('The address book is empty. Add to it with A on the main menu');
  return null;
}

export async function pickAddresses(context: ScreenContext): Promise<string | null> {
  const entry = await pickEntry(context);
  return entry && typedForm(entry.contact);
}
