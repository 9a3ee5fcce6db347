import * as address from '../message/address.js';
import type { Address, AddressGroup } from '../message/address.js';
import * as build from '../message/build/build-message.js';
import { addressList } from '../message/build/fields.js';
import { toBase64, toQuotedPrintable } from '../message/build/transfer-forms.js';
import * as date from '../message/date.js';
import * as transfer from '../message/transfer-encoding.js';
import { MailError } from '../system/errors.js';
import { type Bytes, checkedChoice, checkedDate, toBuffer } from './arguments.js';

export { encodeWords } from '../message/build/fields.js';
export { parseDate } from '../message/date.js';
export { decodeWords } from '../message/encoded-words.js';

const ENCODINGS = ['base64', 'quoted-printable'] as const;

type Encoding = (typeof ENCODINGS)[number];
/** A string may be a whole list, as typed. */
type Addresses = string | Address | readonly (string | Address)[];

interface AddressOptions {
  /** Completes an address that has no domain. */
  readonly defaultDomain?: string;
}

export interface MessageDraft {
  readonly from: string | Address;
  readonly to?: Addresses;
  readonly cc?: Addresses;
  /** Written into the message. A Mailer removes the field; anything else that sends it must too. */
  readonly bcc?: Addresses;
  readonly replyTo?: Addresses;
  /** Asks for a read receipt. */
  readonly dispositionNotificationTo?: Addresses;
  readonly newsgroups?: string | readonly string[];
  readonly followupTo?: string | readonly string[];
  readonly subject?: string;
  readonly text?: string;
  readonly attachments?: readonly {
    readonly content: Bytes;
    readonly filename?: string;
    /** Guessed from the name and the content when not given. */
    readonly type?: string;
    readonly description?: string;
  }[];
  readonly inReplyTo?: string;
  readonly references?: readonly string[];
  /** Default: a new one. */
  readonly messageId?: string;
  /** Default: now. */
  readonly date?: Date;
  /** Further fields. One that has the name of a field above takes its place. */
  readonly headers?: readonly (readonly [name: string, value: string])[];
}

/** In short lines with CRLF between them. It decodes to the very same bytes, so a bare LF is escaped. */
export function encodeTransfer(bytes: Bytes, encoding: Encoding): string {
  const isBase64 = checkedChoice('The encoding', encoding, ENCODINGS) === 'base64';
  return (isBase64 ? toBase64 : toQuotedPrintable)(toBuffer(bytes));
}

export function decodeTransfer(encoded: Bytes, encoding: Encoding): Buffer {
  return transfer.decodeTransfer(toBuffer(encoded), checkedChoice('The encoding', encoding, ENCODINGS));
}

/** Makes what it can of any text. The members of groups are listed with the rest. */
export function parseAddresses(text: string, options: AddressOptions = {}): Address[] {
  return address.parseAddressList(text, options);
}

/** As `parseAddresses`, keeping the groups. Addresses outside any are in a group whose name is null. */
export function parseAddressGroups(text: string, options: AddressOptions = {}): AddressGroup[] {
  return address.parseAddressGroups(text).map(({ name, addresses }) => ({
    name,
    addresses: addresses.map((each) => address.withDefaultDomain(each, options)),
  }));
}

/** As the value of a header field, with names quoted or encoded where they need it. */
export function formatAddresses(
  list: readonly (Address | AddressGroup)[],
  options: AddressOptions = {},
): string {
  const usable = (each: Address): Address => checkedAddress(address.withDefaultDomain(each, options));
  const groups = list.map((entry) => ('addresses' in entry ? entry : { name: null, addresses: [entry] }));
  return addressList(groups.map(({ name, addresses }) => ({ name, addresses: addresses.map(usable) })));
}

/** RFC 5322 form, in the local zone. */
export function formatDate(time: Date): string {
  return date.formatDate(checkedDate(time));
}

/** The whole message, with CRLF line ends. */
export async function buildMessage(draft: MessageDraft): Promise<Buffer> {
  const { subject = '', text = '', attachments = [], inReplyTo, references, messageId, headers } = draft;
  return build.buildMessage({
    from: oneAddress(draft.from),
    to: toAddresses(draft.to),
    cc: toAddresses(draft.cc),
    bcc: toAddresses(draft.bcc),
    replyTo: toAddresses(draft.replyTo),
    dispositionNotificationTo: toAddresses(draft.dispositionNotificationTo),
    newsgroups: [draft.newsgroups ?? []].flat(),
    followupTo: [draft.followupTo ?? []].flat(),
    subject,
    text,
    attachments: attachments.map(({ content, filename = null, type, description }) => ({
      content: toBuffer(content),
      filename,
      type,
      description,
    })),
    inReplyTo,
    references,
    messageId,
    date: draft.date && checkedDate(draft.date),
    headers,
  });
}

export function oneAddress(given: string | Address): Address {
  const [from, another] = toAddresses(given);
  if (!from || another) throw new MailError('usage', 'A message must be from one address');
  return from;
}

function toAddresses(given: Addresses = []): Address[] {
  return [given]
    .flat()
    .flatMap((each) => (typeof each === 'string' ? parseAddresses(each) : [each]))
    .map(checkedAddress);
}

function checkedAddress(given: Address): Address {
  const problem = address.addressProblem(given.address);
  if (problem === null) return given;
  throw new MailError('usage', `Bad address ${JSON.stringify(given.address || given.name)}: ${problem}`);
}
