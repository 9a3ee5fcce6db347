import { splitAddressList } from '../../message/address.js';
import { errorMessage, MailError } from '../../system/errors.js';
import { Slices } from '../../system/slices.js';
import { oneLine } from '../../text/safe-text.js';
import { type Contact, isDistributionList } from '../book-format.js';
import type { Incoming } from '../merge.js';
import { type Column, columnsOf } from './csv-columns.js';
import { entriesOfPerson, incomingEntry, personOf } from './person.js';

const SEPARATORS = [',', ';', '\t', '|', ':'];
/** Room for a title and a few notes above the headings. */
const MOST_ROWS_BEFORE_HEADER = 20;
/** Google puts this between several values in one cell. */
const SEVERAL_VALUES = ':::';

/** The first five are Outlook's, which Google reads too. The others say the entry exactly. */
const OWN_HEADER = [
  'First Name',
  'Last Name',
  'Nickname',
  'E-mail Address',
  'Notes',
  'Fcc',
  'Pinyon Name',
  'Pinyon Addresses',
  'Pinyon Format',
];
const OWN_VERSION = '1';

/**
 * Where a spreadsheet could start a formula: it may cut at semicolons whatever the file uses. An apostrophe there
 * makes it text, and one that was there already gets a second so that reading can take exactly one off.
 */
const FORMULA_START = /(^|[;\t\n\r])(?=[\s"]*[=+\-@'＝＋－＠])/g;
const FORMULA_GUARD = /(^|;)'/g;

export async function formatCsv(
  contacts: readonly Contact[],
  delimiter: string,
  hasHeader: boolean,
): Promise<string> {
  const { stringify } = await import('csv-stringify/sync');
  const rows = contacts.map((contact) => {
    const { given, family, nickname, note, fcc, emails } = personOf(contact);
    const email = emails.join(isDistributionList(contact) ? ` ${SEVERAL_VALUES} ` : '');
    const cells = [given, family, nickname, email, note, fcc, contact.fullName, contact.addresses.join(', ')];
    return [...cells.map((cell) => oneLine(cell).replace(FORMULA_START, "$1'")), OWN_VERSION];
  });
  // Without the byte-order mark, Excel takes the file for Western text.
  const options = { delimiter, record_delimiter: 'windows', quoted_match: /[,;]/, bom: hasHeader } as const;
  return stringify(hasHeader ? [OWN_HEADER, ...rows] : rows, options);
}

export async function readCsv(written: string, signal: AbortSignal | undefined): Promise<Incoming[]> {
  const { parse } = await import('csv-parse/sync');
  const text = written.replace(/\r*\n|\r/g, '\n');
  const rowsOf = (source: string, delimiter: string): string[][] =>
    parse(source, { delimiter, relax_column_count: true, relax_quotes: true, ltrim: true });
  const header = findHeader(text, rowsOf);
  let rows: string[][];
  try {
    // Empty lines in place of the title, so that the parser's line numbers are those of the file.
    rows = rowsOf('\n'.repeat(header.row) + text.slice(header.offset), header.separator);
  } catch (error) {
    throw new MailError('format', `It is damaged CSV: ${oneLine(errorMessage(error))}`);
  }
  const slices = new Slices(signal);
  const entries: Incoming[] = [];
  const headings = rows[header.row]?.join();
  for (const [index, row] of rows.entries()) {
    if (slices.due) await slices.pause();
    if (index <= header.row || row.join('').trim() === '' || row.join() === headings) continue;
    entries.push(...entriesOfRow(`Row ${index + 1}`, row, header.columns));
  }
  return entries;
}

interface CsvHeader {
  readonly row: number;
  readonly offset: number;
  readonly separator: string;
  readonly columns: readonly (Column | undefined)[];
}

/** The first line that names an address column, cut in the way that names the most. */
function findHeader(text: string, rowsOf: (source: string, separator: string) => string[][]): CsvHeader {
  const headings = (line: string, separator: string): string[] => {
    try {
      return rowsOf(line, separator)[0] ?? [];
    } catch {
      return [];
    }
  };
  const named = ({ columns }: CsvHeader): number => columns.filter(Boolean).length;
  const candidates: CsvHeader[] = [];
  let offset = 0;
  for (const [row, line] of text.split('\n', MOST_ROWS_BEFORE_HEADER).entries()) {
    for (const separator of SEPARATORS) {
      const columns = columnsOf(headings(line, separator));
      if (columns.includes('email')) candidates.push({ row, offset, separator, columns });
    }
    offset += line.length + 1;
  }
  const [best] = candidates.sort((one, other) => named(other) - named(one));
  if (best) return best;
  throw new MailError('format', 'It is neither vCard nor CSV with a column named "E-mail Address"');
}

function entriesOfRow(place: string, row: readonly string[], columns: CsvHeader['columns']): Incoming[] {
  const isOwn = row[columns.indexOf('ownVersion')]?.trim() === OWN_VERSION;
  const all = (wanted: Column): string[] =>
    row
      .filter((_, index) => columns[index] === wanted)
      .map((cell) => (isOwn ? oneLine(cell).replace(FORMULA_GUARD, '$1') : oneLine(cell)))
      .filter((cell) => cell !== '');
  const cell = (column: Column): string => all(column)[0] ?? '';
  const person = {
    name: cell('name'),
    given: `${cell('given')} ${cell('middle')}`.trim(),
    family: cell('family'),
    company: cell('company'),
    nickname: cell('nickname'),
    note: cell('note'),
    fcc: cell('fcc'),
    emails: all('email').flatMap((emails) => emails.split(SEVERAL_VALUES).map(oneLine)),
  };
  const { nickname, fcc, note: comment } = person;
  const own = {
    nickname,
    fcc,
    comment,
    fullName: cell('ownName'),
    addresses: splitAddressList(cell('ownAddresses')),
  };
  // Where someone has edited the ordinary columns in a spreadsheet, those are what they mean.
  const { given, family, emails } = personOf(own);
  const isUnedited =
    [given, family, ...emails].join() === [person.given, person.family, ...person.emails].join();
  const entries = isOwn && isUnedited ? [incomingEntry(place, own)] : entriesOfPerson(place, person);
  if (row.slice(columns.length).join('').trim() === '') return entries;
  return entries.map((entry) => ({ ...entry, problem: 'it has more cells than there are headings' }));
}
