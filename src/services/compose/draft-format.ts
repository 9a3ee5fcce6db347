// A draft as Alpine stores one: a whole MIME message, with the composer's state in a few extra headers.
import type { Attachment, StructuredHeader } from 'mailparser';
import { type Address, addressProblem, parseAddressList, showAddress } from '../../message/address.js';
import { buildMessage, type OutgoingMessage } from '../../message/build/build-message.js';
import { decodeWords } from '../../message/encoded-words.js';
import { Header, headerLength } from '../../message/header.js';
import { parseMailboxName } from '../../store/mailbox-name.js';
import {
  ADDRESS_FIELDS,
  type Draft,
  type DraftAttachment,
  type HeaderField,
  heldAttachment,
  typeWithCharset,
} from './draft.js';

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
  const headers = [...draft.headers, ...stateHeaders(draft)];
  for (const field of ADDRESS_FIELDS) {
    const addresses = parseAddressList(draft[field]);
    // Half-typed addresses and nicknames are kept as text.
    if (areSound(addresses)) outgoing = { ...outgoing, [field]: addresses };
    else if (draft[field].trim() !== '')
      headers.push([field.replace(/^./, (c) => c.toUpperCase()), draft[field]]);
  }
  return buildMessage({ ...outgoing, headers });
}

export async function decodeDraft(content: Buffer, fallback: Draft): Promise<Draft> {
  const length = headerLength(content);
  const header = new Header(length < 0 ? content : content.subarray(0, length));
  const { simpleParser } = await import('mailparser');
  const parsed = await simpleParser(content, {
    skipTextToHtml: true,
    skipImageLinks: true,
    skipTextLinks: true,
  });
  const cursor = /^: (\d+)/.exec(header.text('x-cursor-pos'))?.[1];
  return {
    from: header.addresses('from')[0] ?? fallback.from,
    to: typedField(header, 'to'),
    cc: typedField(header, 'cc'),
    bcc: typedField(header, 'bcc'),
    lcc: typedField(header, 'lcc'),
    newsgroups: header.text('newsgroups'),
    // Another client's draft has no Fcc, and its sent copy should still be kept.
    fcc: header.raw('x-our-headers') === null ? header.text('fcc') || fallback.fcc : header.text('fcc'),
    subject: header.text('subject'),
    text: parsed.text ?? '',
    attachments: parsed.attachments.map(resumedAttachment),
    headers: customHeaders(header),
    inReplyTo: header.messageIds('in-reply-to')[0],
    references: header.messageIds('references'),
    messageId: header.messageIds('message-id')[0],
    textCursor: cursor === undefined ? undefined : Number(cursor),
    origin: parseOrigin(header.text('x-reply-uid')),
  };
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

function stateHeaders({ fcc, origin, textCursor, headers }: Draft): HeaderField[] {
  const fields: HeaderField[] = [['X-Our-Headers', ['From', ...headers.map(([name]) => name)].join(',')]];
  if (fcc !== '') fields.push(['Fcc', fcc]);
  if (textCursor !== undefined) fields.push(['X-Cursor-Pos', `: ${textCursor}`]);
  if (origin) {
    const { action, uids, uidValidity, mailbox } = origin;
    const messages = `(${uids.length} ${uidValidity} ${uids.join(',')})`;
    fields.push(['X-Reply-UID', `(${action === 'reply' ? '2 > ' : ''})${messages}${mailbox.text}`]);
    fields.push(['X-Reply-Mbox', mailbox.text]);
  }
  return fields;
}

function parseOrigin(value: string): Draft['origin'] {
  const [, quotePrefix, uidValidity, uids, mailbox] =
    /^\((.*?)\)\(\d+ (\d+) ([\d,]+)\)(.+)$/.exec(value) ?? [];
  if (!uids || !mailbox) return undefined;
  try {
    return {
      action: quotePrefix ? 'reply' : 'forward',
      mailbox: parseMailboxName(mailbox),
      uidValidity: Number(uidValidity),
      uids: uids.split(',').map(Number),
    };
  } catch {
    // Only the Answered mark depends on it, which is no reason to withhold the draft.
    return undefined;
  }
}

function areSound(addresses: readonly Address[]): boolean {
  return addresses.length > 0 && addresses.every(({ address }) => addressProblem(address) === null);
}

function typedField(header: Header, name: string): string {
  const addresses = header.addresses(name);
  return areSound(addresses) ? addresses.map(showAddress).join(', ') : header.text(name);
}

function customHeaders(header: Header): HeaderField[] {
  const listed = header
    .text('x-our-headers')
    .split(',')
    .map((name) => name.trim());
  const names = listed.some((name) => /^reply-to$/i.test(name)) ? listed : [...listed, 'Reply-To'];
  return names
    .filter((name) => !/^(from|to|cc|bcc|fcc|subject|)$/i.test(name))
    .map((name): HeaderField => [
      name,
      /^reply-to$/i.test(name) ? typedField(header, name) : header.text(name),
    ])
    .filter(([, value]) => value !== '');
}
