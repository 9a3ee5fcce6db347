import { access, readFile } from 'node:fs/promises';
import type { BookOrder } from '../../config/address-book-order.js';
import { AddressBook } from '../../contacts/address-book.js';
import { BookContent } from '../../contacts/book-content.js';
import { writeIndex } from '../../contacts/look-up-index.js';
import { attempting, MailError } from '../../system/errors.js';
import { narrowBytes } from '../../text/decode-file.js';
import type { Services } from '../services.js';
import { remoteBookData } from './remote-book.js';

/** Sorts a book, and writes the index beside it. */
export async function createLookUpIndex(path: string, order: BookOrder): Promise<void> {
  await attempting(`Cannot read the address book ${path}`, undefined, () => access(path));
  await new AddressBook(path, { order }).sort();
  await writeIndex(path);
}

/** Makes a file the live revision of a remote book. All that the folder held stays, as history. */
export async function copyToServer(
  { stores, folderNames, warnings }: Pick<Services, 'stores' | 'folderNames' | 'warnings'>,
  path: string,
  remote: string,
): Promise<void> {
  const { name } = folderNames.resolveFullName(remote);
  if (name.server?.service !== 'imap') {
    throw new MailError('usage', `${remote} is not on an IMAP server: write it as {host}folder`);
  }
  const attempt = `Cannot read the address book ${path}`;
  const bytes = narrowBytes(await attempting(attempt, undefined, () => readFile(path)));
  if ((await BookContent.parse(bytes, 'dont-sort')).entries.length === 0 && bytes.length > 0) {
    throw new MailError('format', `${path} has no address book entries in it`);
  }
  const data = remoteBookData(stores, name, { history: Infinity, warn: (message) => warnings.emit(message) });
  await data.change(() => Promise.resolve(bytes));
}
