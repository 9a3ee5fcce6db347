// A draft as Alpine stores one: a whole MIME message, with the composer's state in a few extra headers.
import type { Attachment, StructuredHeader } from 'mailparser';
import {
  type Address,
  addressProblem,
  parseAddressGroups,
  parseAddressList,
  showAddress,
} from '../../message/address.js';
import { buildMessage, type OutgoingMessage } from '../../message/build/build-message.js';
import { decodeWords } from '../../message/encoded-words.js';
import { Header, headerLength } from '../../message/header.js';
import { isPinesDraft, readState, stateHeaders } from './draft-state.js';
import {
  ADDRESS_FIELDS,
  type Draft,
  type DraftAttachment,
  type HeaderField,
  heldAttachment,
  typeWithCharset,
} from './draft.js';

/** Without `ignoreEmbedded`, a message that Alpine has attached inline would be run into the text. */
const PARSER_OPTIONS = {
  skipTextToHtml: true,
  skipImageLinks: true,
  skipTextLinks: true,
  ignoreEmbedded: true,
};

/** Everything about the message but its recipients and how its text is wrapped. */
export async function outgoingBase(draft: Draft): Promise<OutgoingMessage> {
  const { from, subject, text, headers, inReplyTo, references, messageId } = draft;
  const attachments = await Promise.all(
    draft.attachments.map(async (attachment) => {
      const { filename, type, description } = attachment;
      return { filename, type, description, content: await attachment.read() };
    }),
  );
  return { from, subject, text, headers, inReplyTo, references, messageId, attachments };
}

export async function encodeDraft(draft: Draft): Promise<Buffer> {
  let outgoing = await outgoingBase(draft);
  const headers: HeaderField[] = [...draft.headers, ...stateHeaders(draft)];
  if (draft.newsgroups !== '') headers.push(['Newsgroups', draft.newsgroups]);
  if (draft.lcc !== '') headers.push(['Lcc', draft.lcc]);
  for (const field of ADDRESS_FIELDS) {
    const addresses = parseAddressList(draft[field]);
    // Half-typed addresses and nicknames are kept as text.
    if (areSound(addresses) && !hasGroup(draft[field])) outgoing = { ...outgoing, [field]: addresses };
    else if (draft[field].trim() !== '')
      headers.push([field.replace(/^./, (c) => c.toUpperCase()), draft[field]]);
  }
  return buildMessage({ ...outgoing, headers });
}

export async function decodeDraft(content: Buffer, fallback: Draft): Promise<Draft> {
  const length = headerLength(content);
  const header = new Header(length < 0 ? content : content.subarray(0, length));
  const { simpleParser } = await import('mailparser');
  const parsed = await simpleParser(content, PARSER_OPTIONS);
  const draft: Draft = {
    from: header.addresses('from')[0] ?? fallback.from,
    usualFrom: fallback.usualFrom,
    to: typedField(header, 'to'),
    cc: typedField(header, 'cc'),
    bcc: typedField(header, 'bcc'),
    lcc: typedField(header, 'lcc'),
    newsgroups: header.text('newsgroups'),
    // Another client's draft has no Fcc, and its sent copy should still be kept.
    fcc: header.text('fcc') || (isPinesDraft(header) ? '' : fallback.fcc),
    subject: header.text('subject'),
    text: parsed.text ?? '',
    attachments: parsed.attachments.map(resumedAttachment),
    headers: customHeaders(header),
    inReplyTo: header.messageIds('in-reply-to')[0],
    references: header.messageIds('references'),
    messageId: header.messageIds('message-id')[0],
  };
  return readState(header, draft);
}

function resumedAttachment({ filename, contentType, content, headers }: Attachment): DraftAttachment {
  const declared = headers.get('content-type') as StructuredHeader | undefined;
  const description = headers.get('content-description');
  return heldAttachment(
    {
      filename: filename ?? null,
      type: typeWithCharset(contentType, declared?.params.charset),
      description: typeof description === 'string' ? decodeWords(description) : '',
    },
    content,
  );
}

function areSound(addresses: readonly Address[]): boolean {
  return addresses.length > 0 && addresses.every(({ address }) => addressProblem(address) === null);
}

function hasGroup(typed: string): boolean {
  return parseAddressGroups(typed).some(({ name }) => name !== null);
}

function typedField(header: Header, name: string): string {
  const addresses = header.addresses(name);
  const text = header.text(name);
  return areSound(addresses) && !hasGroup(text) ? addresses.map(showAddress).join(', ') : text;
}

function customHeaders(header: Header): HeaderField[] {
  const listed = header
    .text('x-our-headers')
    .split(',')
    .map((name) => name.trim());
  const names = listed.some((name) => /^reply-to$/i.test(name)) ? listed : [...listed, 'Reply-To'];
  return names
    .filter((name) => !/^(from|to|cc|bcc|fcc|lcc|newsgroups|subject|)$/i.test(name))
    .map((name): HeaderField => [
      name,
      /^reply-to$/i.test(name) ? typedField(header, name) : header.text(name),
    ])
    .filter(([name, value]) => value !== '' || listed.includes(name));
}
