import { parseAddressList, showAddress, splitAddressList } from '../message/address.js';
import { decodeWords } from '../message/encoded-words.js';
import { lazyLibrary } from '../system/lazy.js';
import { decodeTextFile } from '../text/decode-file.js';

const libmime = lazyLibrary<{ encodeWord(text: string, encoding: 'Q', maxLength: number): string }>(
  'libmime',
);

export interface Contact {
  /** May be empty. */
  readonly nickname: string;
  /** As stored: `Last, First`. */
  readonly fullName: string;
  /** Each an address or a nickname. Several make a list. */
  readonly addresses: readonly string[];
  readonly fcc: string;
  readonly comment: string;
}

export interface ByteRange {
  readonly start: number;
  readonly end: number;
}

export const BLANK_CONTACT: Contact = { nickname: '', fullName: '', addresses: [], fcc: '', comment: '' };

const DELETED = '#DELETED';

/** RFC 2047 section 2. */
const LONGEST_ENCODED_WORD = 75;

/** One entry, from its bytes spelled as Latin-1. Null for a deleted entry or a line that is none. */
export function readEntry(raw: string): Contact | null {
  return parseEntry(/[^\t -~]/.test(raw) ? decodeTextFile(Buffer.from(raw, 'latin1')) : raw);
}

/** Where each entry is, without its last line end. `text` is the bytes from `narrowBytes`, as Latin-1. */
export function* entryRanges(text: string): Generator<ByteRange> {
  let range: { start: number; end: number } | null = null;
  let previous = '';
  for (const { 0: line, index } of text.matchAll(/[^\r\n]+/g)) {
    if (/^ *$/.test(line)) continue;
    if (range && continues(previous, line)) {
      range.end = index + line.length;
    } else {
      if (range) yield range;
      range = { start: index, end: index + line.length };
    }
    previous = line;
  }
  if (range) yield range;
}

/** Pine folds after a tab or a list's comma, or in a comment. Elsewhere, a whole entry has a stray blank. */
function continues(previous: string, line: string): boolean {
  return line.startsWith(' ') && (/[\t,] *$/.test(previous) || !/\t.*\t/.test(line));
}

/** A fold stands for nothing, except that ` : ` in a comment stands for a space. */
function unfold(folded: string): string {
  if (!folded.includes('\n')) return folded;
  return folded
    .split('\n')
    .map((line) => line.replace(/^ :(?= )|^ +|(?<! ) +$/g, ''))
    .join('');
}

function parseEntry(folded: string): Contact | null {
  const fields = unfold(folded)
    .split('\t')
    .map((field) => field.trim());
  const [nickname = '', fullName = '', address = '', fcc = '', ...comment] = fields;
  if (fields.length < 2 || nickname.startsWith(DELETED) || !(nickname || fullName || address)) return null;
  return {
    nickname: decodeField(nickname),
    fullName: decodeField(fullName),
    addresses: parseAddresses(address),
    fcc: decodeField(fcc),
    comment: decodeField(comment.join(' ').trim()),
  };
}

/** Most encoded fields are one word of this kind, and the general decoder would double the time to read a big book. */
function decodeField(text: string): string {
  if (!text.includes('=?')) return text;
  const payload = /^=\?UTF-8\?Q\?([^?%\s]*)\?=$/.exec(text)?.[1];
  try {
    if (payload !== undefined) return decodeURIComponent(payload.replaceAll('_', ' ').replaceAll('=', '%'));
  } catch {
    // It is not UTF-8 after all.
  }
  return decodeWords(text);
}

function parseAddresses(field: string): string[] {
  const text = decodeAddress(field);
  if (!isBracketed(text)) return text === '' ? [] : [text];
  return splitAddressList(text.slice(1, -1)).map(decodeAddress);
}

function isBracketed(field: string): boolean {
  return field.startsWith('(') && field.endsWith(')');
}

/** Pine encodes an address whole, brackets and all. Other programs encode only the name, as in a header. */
function decodeAddress(text: string): string {
  if (!text.includes('=?') || isBracketed(text)) return text;
  return text.endsWith('>') ? parseAddressList(text).map(showAddress).join(', ') : decodeField(text);
}

/** An entry without its last line end. It is all ASCII, so it suits a file in any code page. */
export function formatEntry({ nickname, fullName, addresses, fcc, comment }: Contact): string {
  const members = addresses.map(encodeField).join(',\n   ');
  const address = addresses.length > 1 || members.startsWith('(') ? `(${members})` : members;
  const fields = [
    encodeField(nickname),
    encodeField(fullName),
    address,
    encodeField(fcc),
    encodeField(comment),
  ];
  return fields.join('\t').trimEnd();
}

function encodeField(text: string): string {
  return /[^ -~]|=\?/.test(text) ? libmime().encodeWord(text, 'Q', LONGEST_ENCODED_WORD) : text;
}

/** What Pine puts before an entry to delete it, so that a mistake can be undone in an editor. */
export function deletionMark(date: Date): string {
  const parts = [date.getFullYear() % 100, date.getMonth() + 1, date.getDate()];
  return `${DELETED}-${parts.map((part) => String(part).padStart(2, '0')).join('/')}#`;
}

export function isDistributionList({ addresses }: Contact): boolean {
  return addresses.length > 1;
}

/** How a message to the user names an entry. */
export function contactTitle({ nickname, fullName, addresses }: Contact): string {
  return fullName || nickname || (addresses[0] ?? '');
}
