import { readFile } from 'node:fs/promises';
import type { AddressBook, Contact } from '../../contacts/address-book.js';
import { contactTitle } from '../../contacts/book-format.js';
import { formatCsv, readCsv } from '../../contacts/exchange/csv.js';
import { UnknownCharset, UnlabelledText } from '../../contacts/exchange/file-text.js';
import { isVCard, readVCards } from '../../contacts/exchange/read-vcard.js';
import { formatVCard } from '../../contacts/exchange/write-vcard.js';
import type { MergeReport } from '../../contacts/merge.js';
import { attempting, hasCode, MailError } from '../../system/errors.js';
import { narrowBytes } from '../../text/decode-file.js';
import { withCommas } from '../../text/plural.js';

export { UnknownCharset };

export const EXPORT_FORMATS = ['vcard', 'csv', 'tsv'] as const;
export type ExportFormat = (typeof EXPORT_FORMATS)[number];

/** A card from a stranger could name any file or server as its Fcc. */
const OUTSIDE_THE_COLLECTION = /^[/~{#]|\.\./;

/** Adds the people in a vCard or CSV file to a book. `charset` is for a file that is not Unicode and does not say. */
export async function importFile(
  book: AddressBook,
  path: string,
  charset: string | undefined,
  signal?: AbortSignal,
): Promise<MergeReport> {
  const unlabelled = new UnlabelledText(charset);
  const bytes = narrowBytes(await attempting(`Cannot read ${path}`, signal, () => readFile(path)));
  if (bytes.length === 0) throw new MailError('format', `Cannot import ${path}: it is empty`);
  const reading = isVCard(bytes)
    ? readVCards(bytes, unlabelled, signal)
    : readCsv(unlabelled.decode(bytes, 1), signal);
  const incoming = await reading.catch((error: unknown) => {
    if (error instanceof UnknownCharset || !hasCode(error, 'format')) throw error;
    throw new MailError('format', `Cannot import ${path}. ${error.message}`);
  });
  const report = await book.addNew(incoming, signal);
  const guess = unlabelled.wasGuessed ? ['The file is not Unicode, and was read as windows-1252'] : [];
  const strayCopies = report.added
    .filter(({ fcc }) => OUTSIDE_THE_COLLECTION.test(fcc))
    .map(
      (contact) =>
        `Check the Fcc of ${contactTitle(contact)}: copies of your mail would go to ${contact.fcc}`,
    );
  return { ...report, notes: [...guess, ...strayCopies, ...report.notes] };
}

export function copyEntries(
  contacts: readonly Contact[],
  book: AddressBook,
  signal: AbortSignal,
): Promise<MergeReport> {
  return book.addNew(
    contacts.map((contact) => ({ origin: contactTitle(contact), contact })),
    signal,
  );
}

export async function exportText(
  contacts: readonly Contact[],
  format: ExportFormat,
  isAppending: boolean = false,
): Promise<string> {
  if (format === 'vcard') return contacts.map(formatVCard).join('');
  return formatCsv(contacts, format === 'csv' ? ',' : '\t', !isAppending);
}

export function countedEntries(count: number): string {
  return `${withCommas(count)} ${count === 1 ? 'entry' : 'entries'}`;
}

export function mergeSummary({ added, known, skipped }: MergeReport, book: AddressBook): string {
  return [
    `${countedEntries(added.length)} added to ${book.label}`,
    ...(known > 0 ? [`${withCommas(known)} already there`] : []),
    ...(skipped.length > 0 ? [`${withCommas(skipped.length)} skipped`] : []),
  ].join(', ');
}
