// A draft as Alpine stores one: a whole MIME message, with the composer's state in a few extra headers.
import type { Attachment, StructuredHeader } from 'mailparser';
import {
  type Address,
  addressProblem,
  parseAddressGroups,
  showAddress,
  splitAddressList,
} from '../../message/address.js';
import { buildMessage, type OutgoingMessage } from '../../message/build/build-message.js';
import { digestOf } from '../../message/build/digest.js';
import { addressList, encodeWords } from '../../message/build/fields.js';
import { decodeWords } from '../../message/encoded-words.js';
import { type Header, headerOf } from '../../message/header.js';
import { readDecoded } from '../../message/parts.js';
import { bufferedMessage } from '../../message/stored-message.js';
import { collect } from '../../system/collect.js';
import { oneLine } from '../../text/safe-text.js';
import { isPinesDraft, readState, stateHeaders } from './draft-state.js';
import {
  type Draft,
  type DraftAttachment,
  type HeaderField,
  heldAttachment,
  typeWithCharset,
} from './draft.js';

const HOLDS_ADDRESSES = /^(?:to|cc|bcc|lcc|reply-to)$/i;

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
  const { to, cc, bcc, lcc, newsgroups } = draft;
  const addressed = Object.entries({ To: to, Cc: cc, Bcc: bcc, Lcc: lcc, Newsgroups: newsgroups });
  const headers = [...addressed.filter(([, typed]) => typed.trim() !== ''), ...draft.headers].map(
    ([name, typed]): HeaderField => [name, HOLDS_ADDRESSES.test(name) ? storedField(typed) : typed],
  );
  return buildMessage({ ...(await outgoingBase(draft)), headers: [...headers, ...stateHeaders(draft)] });
}

export async function decodeDraft(content: Buffer, fallback: Draft): Promise<Draft> {
  const header = headerOf(content);
  const { simpleParser } = await import('mailparser');
  const { rest, digests } = await takeDigests(content);
  const parsed = await simpleParser(rest, PARSER_OPTIONS);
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
    attachments: [...digests, ...parsed.attachments.map(resumedAttachment)],
    headers: customHeaders(header),
    inReplyTo: header.messageIds('in-reply-to')[0],
    references: header.messageIds('references'),
    messageId: header.messageIds('message-id')[0],
  };
  return readState(header, draft);
}

/** mailparser would scatter a digest's messages among the other attachments. */
async function takeDigests(content: Buffer): Promise<{ rest: Buffer; digests: DraftAttachment[] }> {
  const source = bufferedMessage(content);
  const digests: DraftAttachment[] = [];
  let rest = content;
  for (const { type, section, description, children } of (await source.structure()).children) {
    if (type !== 'multipart/digest' || !children.every((child) => child.type === 'message/rfc822')) continue;
    const messages = await Promise.all(children.map((child) => collect(readDecoded(source, child))));
    digests.push(
      heldAttachment({ filename: null, type, description: description ?? '' }, digestOf(messages)),
    );
    const stored = await collect(source.read(section));
    const start = rest.indexOf(stored);
    rest = Buffer.concat([rest.subarray(0, start), rest.subarray(start + stored.length)]);
  }
  return { rest, digests };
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

/** Null for an entry that has to be kept as text: a nickname, a group, or one that is half typed. */
function wholeAddress(entry: string): Address | null {
  const [group, another] = parseAddressGroups(entry);
  const [only, second] = group?.name === null && !another ? group.addresses : [];
  return only && !second && addressProblem(only.address) === null ? only : null;
}

/** Entry by entry, so that a half-typed one does not spoil the rest for other programs. */
function storedField(typed: string): string {
  const entries = splitAddressList(typed).map((entry) => {
    const address = wholeAddress(entry);
    return address ? addressList([{ name: null, addresses: [address] }]) : encodeWords(entry);
  });
  return entries.join(', ');
}

function typedField(header: Header, name: string): string {
  const entries = splitAddressList(header.raw(name) ?? '').map((entry) => {
    const address = /^=\?\S*\?=(?: +=\?\S*\?=)*$/.test(entry) ? null : wholeAddress(entry);
    return address ? showAddress(address) : decodeWords(entry);
  });
  return oneLine(entries.join(', '));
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
      HOLDS_ADDRESSES.test(name) ? typedField(header, name) : header.text(name),
    ])
    .filter(([name, value]) => value !== '' || listed.includes(name));
}
