// Plenty of text has "word: value" lines. Mail has the fields of mail, with values that only mail gives them.
import { Header } from '../../message/header.js';

const FIRST_FIELD = /^(?:\xef\xbb\xbf)?[A-Za-z][\w.-]*:/;
const ADDRESS_FIELDS = ['from', 'to', 'cc', 'sender', 'reply-to', 'return-path', 'delivered-to'];
const OTHER_FIELDS = [
  'date',
  'subject',
  'message-id',
  'received',
  'mime-version',
  'content-type',
  'newsgroups',
];
/** One alone, such as `Subject:`, may head an essay. */
const MIN_MAIL_FIELDS = 2;

export function startsWithField(bytes: Buffer): boolean {
  return FIRST_FIELD.test(bytes.toString('latin1'));
}

export function looksLikeMail(bytes: Buffer): boolean {
  if (!startsWithField(bytes)) return false;
  const header = new Header(bytes);
  const value = (name: string): string => header.raw(name) ?? '';
  const present = [...ADDRESS_FIELDS, ...OTHER_FIELDS].filter((name) => header.raw(name) !== null);
  if (present.length < MIN_MAIL_FIELDS) return false;

  const wasMadeByMailer =
    /^<\S+>/.test(value('message-id')) ||
    /^1\.0\b/.test(value('mime-version')) ||
    /\bby\b.*;/.test(value('received'));
  // Settings in YAML may well have `from:` and `to:`, but mail that was typed has capitals.
  const hasCapitals = header
    .fields()
    .some(({ name }) => /^[A-Z]/.test(name) && present.includes(name.toLowerCase()));
  const hasAddress = ADDRESS_FIELDS.some((name) => /\S@\S/.test(value(name)));
  const hasSendingTime = present.includes('from') && /\d:\d\d/.test(value('date')) && header.date() !== null;
  return wasMadeByMailer || (hasCapitals && (hasAddress || hasSendingTime));
}
