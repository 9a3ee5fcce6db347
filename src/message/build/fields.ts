import { MailError } from '../../system/errors.js';
import { oneLine } from '../../text/safe-text.js';
import type { Address, AddressGroup } from '../address.js';
import { MAX_LINE_BYTES, mimeFunctions, mimeNodeClass } from './composer.js';

/** RFC 2047 section 2: the limit for a line that holds an encoded word. */
const FOLD_COLUMN = 76;
/** Fits within FOLD_COLUMN after the longest usual field name, `Content-Description: `. */
const TEXT_WORD_LENGTH = 54;
/** Some readers put a space between the words of a name, so they are as long as fits after `Reply-To: `. */
const NAME_WORD_LENGTH = 66;

const PRINTABLE = /^[ -~]*$/;
const ENCODED_WORD = /=\?.*\?=/;
const ATOMS = /^[\w!#$%&'*+/=?^`{|}~-]+(?: [\w!#$%&'*+/=?^`{|}~-]+)*$/;
/** Only at a lone space, since some readers shrink the white space round a fold. */
const FOLD_POINT = /(?<=\S)(?= \S)/;

/** A field of free text, such as Subject, that reads back as it was typed. */
export function textField(name: string, text: string): string {
  const value = oneLine(text);
  return foldedField(name, canFold(name, value) ? encodeWords(value) : encoded(value, TEXT_WORD_LENGTH));
}

/** Text for a header field: as it is if it can be, else as the encoded words of RFC 2047. */
export function encodeWords(text: string): string {
  return PRINTABLE.test(text) && !ENCODED_WORD.test(text) ? text : encoded(text, TEXT_WORD_LENGTH);
}

/** A field whose syntax is the caller's: printable ASCII stays as it is, and unfolded if the line is legal. */
export function customField(name: string, given: string): string {
  if (!/^[!-9;-~]+$/.test(name)) throw new MailError('usage', `Bad header name ${JSON.stringify(name)}`);
  const value = given.replace(/[\t\r\n]+/g, ' ');
  const line = `${name}: ${value}`;
  if (PRINTABLE.test(value) && line.length <= MAX_LINE_BYTES) return line;
  if (!canFold(name, value)) return foldedField(name, encoded(value, TEXT_WORD_LENGTH));
  // Only the words that need it, so that `Name <address>` is still an address.
  const runs = value.split(/(?<![^ ])((?:[!-~]*[^ -~][^ ]*)(?: +[!-~]*[^ -~][^ ]*)*)/);
  const words = runs.map((run, index) => (index % 2 === 1 ? encoded(run, TEXT_WORD_LENGTH) : run));
  return foldedField(name, words.join(''));
}

export function addressField(name: string, addresses: readonly Address[]): string {
  return foldedField(name, addresses.map((address) => mailbox(name, address)).join(', '));
}

/** Unfolded. The members of a group with no name stand alone. */
export function addressList(groups: readonly AddressGroup[]): string {
  const entries = groups.flatMap(({ name, addresses }) => {
    const members = addresses.map((address) => mailbox('To', address));
    if (name === null) return members;
    const phrase = displayName('To', oneLine(name));
    // RFC 2047 section 5: an encoded word needs a space after it.
    return `${phrase}${phrase.endsWith('?=') ? ' ' : ''}:${members.map((member) => ` ${member}`).join(',')};`;
  });
  return entries.join(', ');
}

/** Identifiers come from other people's mail, and one that cannot be written must not stop a reply. */
export function usableIdentifiers(identifiers: readonly string[]): string[] {
  return identifiers
    .map((identifier) => oneLine(identifier))
    .filter((identifier) => identifier !== '' && PRINTABLE.test(identifier))
    .map((identifier) => (identifier.startsWith('<') ? identifier : `<${identifier}>`))
    .filter((identifier) => canFold('In-Reply-To', identifier));
}

export function foldedField(name: string, value: string): string {
  if (!canFold(name, value)) throw new MailError('limit', `The ${name} header has a word that is too long`);
  const [first = '', ...pieces] = value.split(FOLD_POINT);
  const lines: string[] = [];
  let line = `${name}: ${first}`;
  for (const piece of pieces) {
    if (line.length + piece.length > FOLD_COLUMN) {
      lines.push(line);
      line = '';
    }
    line += piece;
  }
  return [...lines, line].join('\r\n');
}

function canFold(name: string, value: string): boolean {
  const room = MAX_LINE_BYTES - `${name}: `.length;
  return value.split(FOLD_POINT).every((piece) => Buffer.byteLength(piece) <= room);
}

function mailbox(field: string, { name, address }: Address): string {
  // This gives an international domain its ASCII form, and quotes a local part that needs it.
  const written = mimeNodeClass().encodeHeaderValue('To', { name: '', address });
  const phrase = oneLine(name);
  if (phrase === '') return written;
  return `${displayName(field, phrase)} ${written.startsWith('<') ? written : `<${written}>`}`;
}

function displayName(field: string, name: string): string {
  const plain = ATOMS.test(name) ? name : mimeFunctions().quoteString(name);
  const isPlain = PRINTABLE.test(name) && !ENCODED_WORD.test(name) && canFold(field, plain);
  return isPlain ? plain : encoded(name, NAME_WORD_LENGTH);
}

function encoded(text: string, wordLength: number): string {
  const { encodeWord } = mimeFunctions();
  const quoted = encodeWord(text, 'Q', wordLength);
  const base64 = encodeWord(text, 'B', wordLength);
  return quoted.length <= base64.length ? quoted : base64;
}
