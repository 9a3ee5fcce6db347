import type { Contact } from '../book-format.js';
import { personOf } from './person.js';

/** RFC 2425 section 5.8.1. */
const LONGEST_LINE_BYTES = 75;

/** Version 3.0, which most programs read. The X-PINYON lines hold what the standard ones cannot say exactly. */
export function formatVCard(contact: Contact): string {
  const { name, given, family, nickname, note, fcc, emails } = personOf(contact);
  const property = (label: string, ...values: readonly string[]): string[] =>
    values.filter((value) => value !== '').map((value) => `${label}:${escape(value)}`);
  const lines = [
    'BEGIN:VCARD',
    'VERSION:3.0',
    'PRODID:-//Pinyon//Address book 1//EN',
    `FN:${escape(name || nickname || (contact.addresses[0] ?? ''))}`,
    `N:${escape(family)};${escape(given)};;;`,
    ...property('NICKNAME', nickname),
    ...emails.flatMap((email) => property('EMAIL;TYPE=INTERNET', email)),
    ...property('NOTE', note),
    ...property('X-FCC', fcc),
    ...property('X-PINYON-NAME', contact.fullName),
    ...contact.addresses.flatMap((address) => property('X-PINYON-ADDRESS', address)),
    'END:VCARD',
  ];
  return lines.map((line) => `${fold(line)}\r\n`).join('');
}

function escape(value: string): string {
  return value.replace(/[\\,;]/g, '\\$&').replace(/\r\n?|\n/g, '\\n');
}

function fold(line: string): string {
  if (Buffer.byteLength(line) <= LONGEST_LINE_BYTES) return line;
  let folded = '';
  let used = 0;
  for (const character of line) {
    const size = Buffer.byteLength(character);
    if (used + size > LONGEST_LINE_BYTES) {
      folded += '\r\n ';
      used = 1;
    }
    folded += character;
    used += size;
  }
  return folded;
}
