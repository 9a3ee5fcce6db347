import { domainToASCII } from 'node:url';
import { MailError } from '../system/errors.js';
import type { Submission, SubmissionEnvelope } from './contract.js';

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
export function wireForm({ envelope, message }: Submission): Submission {
  return { envelope: wireEnvelope(envelope), message: wireMessage(message) };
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
  const fields = header.split(/(?<=\n)(?![ \t])/);
  const kept = fields.filter((field) => !PRIVATE_FIELDS.has(nameOf(field)));
  const names = fields.map(nameOf);
  // Given no To or Cc, some mail systems list the envelope's recipients in the header themselves.
  if (names.some((name) => BLIND_FIELDS.has(name)) && !names.includes('to') && !names.includes('cc')) {
    kept.push('To: undisclosed-recipients:;\r\n');
  }
  return Buffer.from(kept.join('') + rest, 'latin1');
}

function nameOf(field: string): string {
  return /^([^:\s]+)\s*:/.exec(field)?.[1]?.toLowerCase() ?? '';
}

function wireEnvelope({ sender, recipients }: SubmissionEnvelope): SubmissionEnvelope {
  if (recipients.length === 0) throw new MailError('usage', 'The message has no recipients');
  // Domains ignore case; local parts need not.
  const byMailbox = new Map<string, string>();
  for (const recipient of recipients) {
    const address = wireAddress(recipient, 'to');
    const mailbox = address.replace(/@[^@"]*$/, (domain) => domain.toLowerCase());
    if (!byMailbox.has(mailbox)) byMailbox.set(mailbox, address);
  }
  return { sender: sender === '' ? '' : wireAddress(sender, 'from'), recipients: [...byMailbox.values()] };
}

function wireAddress(address: string, role: 'from' | 'to'): string {
  const refuse = (reason: string): never => {
    throw new MailError('usage', `Cannot send ${role} ${JSON.stringify(address)}: ${reason}`);
  };
  if (CONTROL.test(address)) refuse('it has a line break or a control character');
  const ascii = address.replace(/(?<=@)[^@"]*$/, (domain) =>
    /^[ -~]*$/.test(domain) ? domain : domainToASCII(domain) || refuse('its domain is not valid'),
  );
  return ONE_ADDRESS.test(ascii) ? ascii : refuse('it is not a mail address');
}
