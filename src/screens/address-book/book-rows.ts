import type { AddressBook, Contact } from '../../contacts/address-book.js';
import { isDistributionList } from '../../contacts/book-format.js';
import { safeText } from '../../text/safe-text.js';
import { fit } from '../../text/width.js';

const NICKNAME_SHARE = 0.15;
const NAME_SHARE = 0.32;

export type BookRow =
  | { readonly kind: 'book'; readonly book: AddressBook }
  | { readonly kind: 'entry'; readonly contact: Contact }
  /** Stands for the members of a list until it is opened. */
  | { readonly kind: 'closed-list'; readonly contact: Contact }
  | { readonly kind: 'member'; readonly contact: Contact; readonly address: string };

export function entryRows(contacts: readonly Contact[], isOpen: (list: Contact) => boolean): BookRow[] {
  const rows: BookRow[] = [];
  for (const contact of contacts) {
    rows.push({ kind: 'entry', contact });
    if (!isDistributionList(contact)) continue;
    if (!isOpen(contact)) rows.push({ kind: 'closed-list', contact });
    else for (const address of contact.addresses) rows.push({ kind: 'member', contact, address });
  }
  return rows;
}

export function bookRowText(row: BookRow, columns: number): string {
  const column = (text: string, share: number): string => fit(safeText(text), Math.floor(columns * share));
  const line = (nickname: string, name: string, rest: string): string =>
    `${column(nickname, NICKNAME_SHARE)} ${column(name, NAME_SHARE)} ${rest}`;
  switch (row.kind) {
    case 'book': {
      const { label, isGlobal, storage } = row.book;
      const kind = isGlobal ? 'Global (ReadOnly)' : 'Personal';
      return `    ${column(label, NAME_SHARE)} ${kind}, in ${storage.name}`;
    }
    case 'entry': {
      const { nickname, fullName, addresses } = row.contact;
      return line(
        nickname,
        fullName,
        isDistributionList(row.contact) ? 'DISTRIBUTION LIST:' : addresses.join(''),
      );
    }
    case 'closed-list':
      return line('', '', '[ Address List ]');
    case 'member':
      return line('', '', row.address);
  }
}
