import type { AddressBook, Contact } from '../../contacts/address-book.js';
import { spelledOut, type MergeReport } from '../../contacts/merge.js';
import {
  countedEntries,
  type ExportFormat,
  exportText,
  importFile,
  mergeSummary,
  UnknownCharset,
} from '../../services/contacts/exchange.js';
import { safeText } from '../../text/safe-text.js';
import { wrapLine } from '../../text/wrap.js';
import { calledOff } from '../actions/wording.js';
import { writeToFile } from '../actions/write-to-file.js';
import type { ScreenContext } from '../context.js';
import { showText } from '../parts/text-screen.js';
import { askText } from '../prompts/ask-text.js';
import { type Choice, choose } from '../prompts/choose.js';
import type { Ui } from '../shell/ui.js';

const FORMATS: readonly Choice<ExportFormat | 'addresses'>[] = [
  { key: 'A', label: 'Address List', value: 'addresses', help: 'One address a line, with lists spelled out' },
  { key: 'V', label: 'VCard', value: 'vcard', help: 'For phones and most other programs' },
  { key: 'T', label: 'TabSep', value: 'tsv', help: 'As CSV, with tabs between the cells' },
  { key: 'C', label: 'CSV', value: 'csv', help: 'For spreadsheets, Google and Outlook' },
];

const EXTENSIONS = { addresses: 'txt', vcard: 'vcf', tsv: 'tsv', csv: 'csv' } as const;

export function standAlone(
  { ui, services }: ScreenContext,
  contacts: readonly Contact[],
): Promise<Contact[]> {
  return ui.busy('Looking up nicknames', async (signal) => {
    const whole: Contact[] = [];
    for (const contact of contacts) whole.push(await services.contacts.standAlone(contact, signal));
    return whole;
  });
}

export async function exportEntries(context: ScreenContext, contacts: readonly Contact[]): Promise<void> {
  const { ui } = context;
  const what = countedEntries(contacts.length);
  const format = await choose(
    ui,
    `Export ${what} as a list of addresses, vCard, tab separated or CSV?`,
    FORMATS,
    'addresses',
  );
  if (format === null) return void calledOff(ui, 'Address book export');
  const addresses = format === 'addresses' ? (await standAlone(context, contacts)).flatMap(spelledOut) : [];
  const question = { label: `EXPORT: Copy ${what}`, suggested: `addresses.${EXTENSIONS[format]}` };
  await writeToFile(context, question, async function* (_signal, isAppending) {
    const lines = [...new Set(addresses)].map((address) => `${address}\n`);
    yield Buffer.from(
      format === 'addresses' ? lines.join('') : await exportText(contacts, format, isAppending),
    );
  });
}

/** Null when the user backs out. */
export async function importEntries(
  { ui, services: { files } }: ScreenContext,
  book: AddressBook,
): Promise<MergeReport | null> {
  const typed = await askText(ui, {
    label: 'IMPORT: vCard or CSV file in home directory:',
    about:
      'A file of contacts from a phone, Google, Outlook or the like. People who are here already are left out.',
    completions: (start) => files.completions(start),
  });
  if (!typed?.trim()) return null;
  const read = (charset?: string): Promise<MergeReport> =>
    ui.busy('Importing', (signal) => importFile(book, files.resolve(typed.trim()), charset, signal));
  try {
    return await read();
  } catch (error) {
    if (!(error instanceof UnknownCharset)) throw error;
    const charset = await askText(ui, {
      label: `${error.message}. Character set:`,
      about:
        'Such as windows-1251 for Cyrillic, windows-1253 for Greek, shift_jis for Japanese or gbk for Chinese.',
    });
    return charset?.trim() ? read(charset.trim()) : null;
  }
}

export async function reportMerge(ui: Ui, report: MergeReport, book: AddressBook): Promise<void> {
  const summary = mergeSummary(report, book);
  const remarks = [...report.skipped, ...report.notes];
  if (remarks.length > 0) {
    await showText(ui, 'ADDRESS BOOK REPORT', (columns) =>
      [summary, '', ...remarks]
        .flatMap((line) => wrapLine(safeText(line), columns, { restPrefix: '  ' }))
        .map((text) => [{ text }]),
    );
  }
  ui.say(summary);
}
