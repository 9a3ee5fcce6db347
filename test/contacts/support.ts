import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { AddressBook, type Contact } from '../../src/contacts/address-book.js';
import { tempDirectory } from '../support/temp.js';

export const contact = (nickname: string, addresses: string | string[], rest: Partial<Contact> = {}) => ({
  nickname,
  fullName: '',
  addresses: [addresses].flat(),
  fcc: '',
  comment: '',
  ...rest,
});

export function bookWith(content?) {
  const directory = tempDirectory();
  const path = join(directory, '.addressbook');
  if (content !== undefined) writeFileSync(path, content);
  return { directory, path, book: new AddressBook(path), stored: () => readFileSync(path, 'latin1') };
}
