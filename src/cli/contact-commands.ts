import { resolve } from 'node:path';
import { parseBookOrder } from '../config/address-book-order.js';
import type { AddressBook, Contact } from '../contacts/address-book.js';
import { displayName } from '../contacts/expand.js';
import {
  EXPORT_FORMATS,
  exportText,
  importFile,
  mergeSummary,
  UnknownCharset,
} from '../services/contacts/exchange.js';
import { containing } from '../services/contacts/matching.js';
import { copyToServer, createLookUpIndex } from '../services/contacts/upkeep.js';
import type { Services } from '../services/services.js';
import { MailError } from '../system/errors.js';
import { oneLine, safeText } from '../text/safe-text.js';
import { textWidth } from '../text/width.js';
import { type CommandLine, usageError } from './command-line.js';
import { complain, jsonLine, print } from './output.js';

export const CONTACT_RUNNERS = {
  addresses: addressesCommand,
  import_abook: importCommand,
  export_abook: exportCommand,
  copy_abook: copyCommand,
  create_lu: indexCommand,
};

/** A book that cannot be read fails the command, but only after the others have been printed. */
async function addressesCommand(commandLine: CommandLine, services: Services): Promise<void> {
  const books = commandLine.has('abook') ? [chosenBook(commandLine, services)] : services.contacts.books;
  const isWanted = containing(commandLine.words[0] ?? '', 'all');
  const format = commandLine.has('json') ? entryJson : entryLine;
  const failures: MailError[] = [];
  for (const book of books) {
    const contacts = await book.load().catch((error: unknown) => {
      if (!(error instanceof MailError)) throw error;
      failures.push(error);
      return [];
    });
    await print(contacts.filter(isWanted).map(format).join(''));
  }
  const last = failures.pop();
  for (const { message } of failures) complain(message);
  if (last) throw last;
}

function entryJson({ nickname, fullName, addresses, fcc, comment }: Contact): string {
  return jsonLine({ nickname, name: displayName(fullName), addresses, fcc, comment });
}

function entryLine({ nickname, fullName, addresses }: Contact): string {
  const column = (text: string, width: number): string => {
    const shown = safeText(oneLine(text));
    return shown + ' '.repeat(Math.max(0, width - textWidth(shown)));
  };
  return `${column(nickname, 12)} ${column(displayName(fullName), 24)} ${column(addresses.join(', '), 0)}\n`;
}

async function importCommand(commandLine: CommandLine, services: Services): Promise<void> {
  const book = chosenBook(commandLine, services);
  const path = resolve(commandLine.text('import_abook') ?? '');
  const report = await importFile(book, path, commandLine.text('abook_charset')).catch((error: unknown) => {
    if (!(error instanceof UnknownCharset)) throw error;
    throw new MailError(
      'format',
      `${error.message}: give its character set, as in -abook_charset windows-1251`,
    );
  });
  const { added, known, skipped, notes } = report;
  if (commandLine.has('json')) return print(jsonLine({ added: added.length, known, skipped, notes }));
  for (const line of [...skipped, ...notes]) complain(line);
  return print(`${safeText(mergeSummary(report, book))}\n`);
}

async function exportCommand(commandLine: CommandLine, services: Services): Promise<void> {
  const wanted = commandLine.text('export_abook') ?? '';
  const format = EXPORT_FORMATS.find((each) => each === wanted.toLowerCase());
  if (!format) throw usageError(`-export_abook needs one of ${EXPORT_FORMATS.join(', ')}, not "${wanted}"`);
  if (commandLine.has('json')) throw usageError('-json does not go with -export_abook: use -addresses');
  const text = await exportText(await chosenBook(commandLine, services).load(), format);
  await print(process.stdout.isTTY ? safeText(text.replaceAll('\r\n', '\n')) : text);
}

function copyCommand(commandLine: CommandLine, services: Services): Promise<void> {
  const [local = '', remote = ''] = commandLine.all('copy_abook');
  return copyToServer(services, resolve(local), remote);
}

function indexCommand(commandLine: CommandLine): Promise<void> {
  const [book = '', order = ''] = commandLine.all('create_lu');
  if (book.startsWith('{')) throw usageError('-create_lu needs a file: a remote book has no index');
  return createLookUpIndex(resolve(book), parseBookOrder(order, 'usage'));
}

function chosenBook(commandLine: CommandLine, { contacts: { books } }: Services): AddressBook {
  const wanted = commandLine.text('abook');
  const book =
    wanted === undefined ? books[0] : books.find(({ label }) => label.toLowerCase() === wanted.toLowerCase());
  if (book) return book;
  const labels = books.map(({ label }) => label).join(', ');
  throw new MailError('usage', `There is no address book "${wanted}": choose from ${labels}`);
}
