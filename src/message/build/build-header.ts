import { randomUUID } from 'node:crypto';
import { domainToASCII } from 'node:url';
import { MailError } from '../../system/errors.js';
import type { Address } from '../address.js';
import { formatDate } from '../date.js';
import { MAX_LINE_BYTES } from './composer.js';
import { addressField, customField, foldedField, textField, usableIdentifiers } from './fields.js';
import type { OutgoingHeader } from './outgoing.js';

/** A second one of these would make the body unreadable. */
const STRUCTURE_FIELD = /^(?:MIME-Version|Content-Type|Content-Transfer-Encoding)$/i;

/** RFC 5536 section 3.1.4. */
export const NEWSGROUP = /^[\w+-]+(?:\.[\w+-]+)*$/;

export function newMessageId(domain: string): string {
  const host = domainToASCII(domain);
  return `<${randomUUID()}@${/^[\w-]+(?:\.[\w-]+)*$/.test(host) ? host : 'localhost'}>`;
}

export function domainOf({ address }: Address): string {
  return address.slice(address.lastIndexOf('@') + 1);
}

/** Every field up to the body's own Content fields, each ending in CRLF. */
export function buildHeader(outgoing: OutgoingHeader): string {
  const { from, subject, headers = [] } = outgoing;
  const reserved = headers.find(([name]) => STRUCTURE_FIELD.test(name));
  if (reserved) throw new MailError('usage', `The ${reserved[0]} header cannot be set by hand`);

  const [messageId = newMessageId(domainOf(from))] = usableIdentifiers([outgoing.messageId ?? '']);
  const standard = [
    `Date: ${formatDate(outgoing.date ?? new Date())}`,
    ...addresses('From', [from]),
    ...addresses('Reply-To', outgoing.replyTo),
    ...addresses('To', outgoing.to),
    ...addresses('Cc', outgoing.cc),
    ...addresses('Bcc', outgoing.bcc),
    ...addresses('Disposition-Notification-To', outgoing.dispositionNotificationTo),
    ...newsgroups('Newsgroups', outgoing.newsgroups),
    ...newsgroups('Followup-To', outgoing.followupTo),
    ...(subject.trim() === '' ? [] : [textField('Subject', subject)]),
    ...identifiers('In-Reply-To', [outgoing.inReplyTo ?? '']),
    foldedField('Message-ID', messageId),
    ...identifiers('References', outgoing.references),
  ];
  const replaced = new Set(headers.map(([name]) => name.toLowerCase()));
  return [
    ...standard.filter((field) => !replaced.has(field.slice(0, field.indexOf(':')).toLowerCase())),
    ...headers.map(([name, value]) => customField(name, value)),
    'MIME-Version: 1.0\r\n',
  ].join('\r\n');
}

function addresses(name: string, list: readonly Address[] = []): string[] {
  const usable = list.filter(({ address }) => address.trim() !== '');
  return usable.length === 0 ? [] : [addressField(name, usable)];
}

/** Without spaces, which older news servers refuse, unless the line must be folded. */
function newsgroups(name: string, list: readonly string[] = []): string[] {
  const groups = [...new Set(list.flatMap((item) => item.match(/[^ ,]+/g) ?? []))];
  const bad = groups.find((group) => !NEWSGROUP.test(group));
  if (bad) throw new MailError('usage', `${JSON.stringify(bad)} is not the name of a newsgroup`);
  if (groups.length === 0) return [];
  const line = `${name}: ${groups.join(',')}`;
  return [line.length <= MAX_LINE_BYTES ? line : foldedField(name, groups.join(', '))];
}

function identifiers(name: string, list: readonly string[] = []): string[] {
  const usable = usableIdentifiers(list);
  return usable.length === 0 ? [] : [foldedField(name, usable.join(' '))];
}
