import { domainToASCII } from 'node:url';
import { MailError } from '../system/errors.js';
import type { DeliveryOptions, Submission } from './contract.js';
import { checkOptions } from './delivery-options.js';

const BLIND_FIELDS = new Set(['bcc', 'resent-bcc', 'lcc']);
const PRIVATE_FIELDS = new Set([
  ...BLIND_FIELDS,
  // Written at delivery.
  'return-path',
  'original-recipient',
  // Kept in drafts, by Pine and by us.
  'fcc',
  'x-cursor-pos',
  'x-nntp-server',
  'x-our-headers',
  'x-our-replyto',
  'x-pinyon-draft',
  'x-post-error',
  'x-reply-mbox',
  'x-reply-uid',
  'x-smtp-server',
]);

/** A doubled CR is what a second conversion to CRLF leaves; read as two line ends it would end the header. */
const ODD_LINE_END = /\r\r\n|\r(?!\n)|(?<!\r)\n/g;
const CONTROL = /[\p{Cc}\u2028\u2029]/u;
/** One address, so that no program can read a list or a comment in it. A bare user name is local mail. */
const ONE_ADDRESS =
  /^(?:"(?:[^"\\<>]|\\[^<>])*"|[^\s"(),:;<>@[\\\]]+)(?:@(?:[^\s"(),:;<>@[\\\]]+|\[[\w.:]+\]))?$/;

/** What every transport sends: a checked envelope, and the message in CRLF without its private fields. */
export function wireForm({ envelope, message, options = {} }: Submission): Submission {
  checkOptions(options);
  const { sender: given = envelope.sender, ...others } = options;
  const sender = given ? wireAddress(given, 'from') : '';
  const recipients = wireRecipients(envelope.recipients);
  return {
    envelope: { sender, recipients: [...recipients.values()] },
    message: wireMessage(message),
    options: withWireAddresses(others, recipients),
  };
}

/** As the message of `wireForm`, for news, where no recipient need be named. */
export function wireArticle(message: Buffer): Buffer {
  const { header, rest } = splitMessage(message);
  return Buffer.from(publicFields(fieldsOf(header)).join('') + rest, 'latin1');
}

/** The same for any two spellings of one recipient. Domains ignore case; local parts need not. */
export function mailboxKey(address: string): string {
  return address.replace(/(?<=@)[^@"]*$/, (domain) => asciiDomain(domain).toLowerCase());
}

/** Each with its continuation lines and line ends. */
export function fieldsOf(header: string): string[] {
  return header.split(/(?<=\n)(?![ \t])/);
}

/** In lower case. */
export function nameOf(field: string): string {
  return /^([^:\s]+)\s*:/.exec(field)?.[1]?.toLowerCase() ?? '';
}

/** The header and the rest, from the blank line on, as one character a byte and with every line ending in CRLF. */
export function splitMessage(message: Buffer): { header: string; rest: string } {
  const lines = message.toString('latin1').replace(ODD_LINE_END, '\r\n');
  const text = lines.endsWith('\r\n') ? lines : `${lines}\r\n`;
  const end = /(?<=^|\n)\r\n/.exec(text)?.index ?? text.length;
  return { header: text.slice(0, end), rest: text.slice(end) };
}

function wireMessage(message: Buffer): Buffer {
  const { header, rest } = splitMessage(message);
  const fields = fieldsOf(header);
  const kept = publicFields(fields);
  const names = fields.map(nameOf);
  // Given no To or Cc, some mail systems list the envelope's recipients in the header themselves.
  if (names.some((name) => BLIND_FIELDS.has(name)) && !names.includes('to') && !names.includes('cc')) {
    kept.push('To: undisclosed-recipients:;\r\n');
  }
  return Buffer.from(kept.join('') + rest, 'latin1');
}

function publicFields(fields: readonly string[]): string[] {
  return fields.filter((field) => !PRIVATE_FIELDS.has(nameOf(field)));
}

/** By `mailboxKey`, each in its first spelling. */
function wireRecipients(recipients: readonly string[]): Map<string, string> {
  if (recipients.length === 0) throw new MailError('usage', 'The message has no recipients');
  const byMailbox = new Map<string, string>();
  for (const recipient of recipients) {
    const address = wireAddress(recipient, 'to');
    if (!byMailbox.has(mailboxKey(address))) byMailbox.set(mailboxKey(address), address);
  }
  return byMailbox;
}

/** Options for anyone who is not a recipient, as after a partial delivery, are left out. */
function withWireAddresses(
  options: DeliveryOptions,
  recipients: ReadonlyMap<string, string>,
): DeliveryOptions {
  if (!options.dsn?.recipients) return options;
  const entries = Object.entries(options.dsn.recipients).flatMap(([given, own]) => {
    const address = recipients.get(mailboxKey(given));
    return address === undefined ? [] : [[address, own] as const];
  });
  return { ...options, dsn: { ...options.dsn, recipients: Object.fromEntries(entries) } };
}

/** Empty if it is not valid. */
function asciiDomain(domain: string): string {
  return /^[ -~]*$/.test(domain) ? domain : domainToASCII(domain);
}

function wireAddress(address: string, role: 'from' | 'to'): string {
  const refuse = (reason: string): never => {
    throw new MailError('usage', `Cannot send ${role} ${JSON.stringify(address)}: ${reason}`);
  };
  if (CONTROL.test(address)) refuse('it has a line break or a control character');
  const ascii = address.replace(
    /(?<=@)[^@"]*$/,
    (domain) => domain && (asciiDomain(domain) || refuse('its domain is not valid')),
  );
  return ONE_ADDRESS.test(ascii) ? ascii : refuse('it is not a mail address');
}
