import type { Address } from '../message/address.js';
import { domainOf, newMessageId } from '../message/build/build-header.js';
import { addressField } from '../message/build/fields.js';
import { formatDate } from '../message/date.js';
import { Header } from '../message/header.js';
import { MailError } from '../system/errors.js';
import type { Submission } from './contract.js';
import { type HeaderRules, isProhibited, withHeaderRules } from './header-rules.js';
import { splitMessage } from './wire-form.js';

/** An editor's byte order mark, or the mbox separator that `git format-patch` and saved messages start with. */
const PREAMBLE = /^(?:\xef\xbb\xbf)?(?:From (?! *:).*\r\n)?/;
const FIELD_LINE = /^(?:[!-9;-~]+[ \t]*:|[ \t])/;

/** Readies a whole message that someone else wrote. Recipients, if given, replace those in its header. */
export function rawSubmission(
  content: Buffer,
  defaults: { readonly from: Address | null; readonly recipients: readonly string[] },
  rules: HeaderRules = {},
): Submission {
  const { header, message, author } = completed(content, defaults.from, rules);
  // RFC 5322 section 3.6.6: a message that is being passed on goes to its new recipients only.
  const prefix = recipientsOf(header, 'resent-').length > 0 ? 'resent-' : '';
  const [from = defaults.from ?? author] = header.addresses(`${prefix}from`);
  const recipients = defaults.recipients.length > 0 ? defaults.recipients : recipientsOf(header, prefix);
  if (recipients.length === 0) {
    throw new MailError('usage', 'The message has no recipients: give an address, or a To, Cc or Bcc header');
  }
  return { envelope: { sender: from.address, recipients }, message };
}

/** The same for news, which has no envelope. */
export function rawArticle(content: Buffer, from: Address | null, rules: HeaderRules = {}): Buffer {
  return completed(content, from, rules).message;
}

/** Applies the rules, and supplies Date, From and Message-ID. `header` is as it was before those were supplied. */
function completed(
  content: Buffer,
  from: Address | null,
  rules: HeaderRules,
): { header: Header; message: Buffer; author: Address } {
  const parts = checkedParts(content);
  const fields = withHeaderRules(parts.fields, rules);
  const header = new Header(Buffer.from(`${fields}\r\n`, 'latin1'));
  const author = header.addresses('from')[0] ?? from;
  if (!author) throw new MailError('usage', 'The message has no From address');
  const lacks = (name: string): boolean => header.raw(name) === null && !isProhibited(name, rules);
  const added = [
    lacks('date') ? `Date: ${formatDate(new Date())}\r\n` : '',
    lacks('from') ? `${addressField('From', [author])}\r\n` : '',
    lacks('message-id') ? `Message-ID: ${newMessageId(domainOf(author))}\r\n` : '',
  ].join('');
  const pieces = [Buffer.from(fields, 'latin1'), Buffer.from(added), Buffer.from(parts.rest, 'latin1')];
  return { header, message: Buffer.concat(pieces), author };
}

function checkedParts(message: Buffer): { fields: string; rest: string } {
  const { header, rest } = splitMessage(message);
  const fields = header.replace(PREAMBLE, '');
  if (!/^\S/.test(fields)) throw new MailError('format', 'The input is not a message: it has no header');
  // Mail systems end the header at such a line, and what follows it, a Bcc perhaps, would be shown as text.
  const stray = fields.split('\r\n').findIndex((line) => line !== '' && !FIELD_LINE.test(line));
  if (stray !== -1) {
    throw new MailError(
      'format',
      `The input is not a message: line ${stray + 1} of its header is not "Name: value" (a blank line ends the header)`,
    );
  }
  return { fields, rest };
}

function recipientsOf(header: Header, prefix: string): string[] {
  return ['to', 'cc', 'bcc'].flatMap((name) => header.addresses(prefix + name)).map(({ address }) => address);
}
