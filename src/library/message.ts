import { decodeWords } from '../message/encoded-words.js';
import type { Envelope } from '../message/header.js';
import type { MessageSource, MimePart } from '../message/mime-part.js';
import { findPart, leafParts, readDecoded, readHeader, readText } from '../message/parts.js';
import { filesWithin, isBodyText } from '../message/render/part-choice.js';
import { bufferedMessage } from '../message/stored-message.js';
import { collect } from '../system/collect.js';
import { MailError } from '../system/errors.js';
import { type Bytes, checkedChoice, toBuffer } from './arguments.js';
import type { Cancellable } from './options.js';

const SIGNATURE = /^application\/(?:x-)?(?:pgp|pkcs7)-signature$/;

interface HeaderOptions extends Cancellable {
  readonly only?: readonly string[];
  readonly except?: readonly string[];
}

interface HeaderField {
  /** As written. */
  readonly name: string;
  /** Unfolded and decoded. */
  readonly value: string;
  /** With its encoded words left alone, as `parseAddresses` needs it. */
  readonly raw: string;
}

/** A message in a folder, or from `parseMessage`. Its text is as the sender wrote it: escape it before showing it. */
export interface Message {
  envelope(options?: Cancellable): Promise<Envelope>;
  /** The fields in order: all, `only` those named, or all `except` those named, in any case. */
  header(options?: HeaderOptions): Promise<HeaderField[]>;
  structure(options?: Cancellable): Promise<MimePart>;
  /** The files that came with it, without signatures and the pictures inside an HTML text. */
  attachments(options?: Cancellable): Promise<MimePart[]>;
  hasAttachments(options?: Cancellable): Promise<boolean>;
  /** The first text of this kind that is not an attachment, with LF line ends; null if there is none. */
  text(kind?: 'plain' | 'html', options?: Cancellable): Promise<string | null>;
  /** The stored bytes: all, or an IMAP section such as `HEADER`, `TEXT`, `1.2` or `1.2.MIME`. */
  source(section?: string, options?: Cancellable): Promise<Buffer>;
  sourceStream(section?: string, options?: Cancellable): AsyncIterable<Buffer>;
  /** A part without its transfer encoding. */
  content(section: string, options?: Cancellable): Promise<Buffer>;
  contentStream(section: string, options?: Cancellable): AsyncIterable<Buffer>;
  /** A part as text, decoded from its charset, with LF line ends. */
  contentText(section: string, options?: Cancellable): Promise<string>;
}

/** Never fails on a malformed message. */
export function parseMessage(bytes: Bytes): Message {
  return messageOf(bufferedMessage(toBuffer(bytes)));
}

export function messageOf(source: MessageSource): Message {
  const partAt = async (section: string, signal: AbortSignal | undefined): Promise<MimePart> => {
    const part = findPart(await source.structure(signal), section);
    if (part) return part;
    throw new MailError('not-found', `The message has no part ${section}`);
  };
  const message: Message = {
    envelope: async ({ signal } = {}) => (await readHeader(source, undefined, signal)).envelope(),
    async header({ only, except, signal } = {}) {
      const isIn = (names: readonly string[], name: string): boolean =>
        names.some((each) => each.toLowerCase() === name.toLowerCase());
      return (await readHeader(source, undefined, signal))
        .fields()
        .filter(({ name }) => (!only || isIn(only, name)) && !isIn(except ?? [], name))
        .map(({ name, value }) => ({ name, value: decodeWords(value), raw: value }));
    },
    // A copy, since the driver may keep the tree and read by it.
    structure: async ({ signal } = {}) => structuredClone(await source.structure(signal)),
    attachments: async (options) =>
      filesWithin(await message.structure(options)).filter(({ type }) => !SIGNATURE.test(type)),
    hasAttachments: async (options) => (await message.attachments(options)).length > 0,
    async text(kind = 'plain', { signal } = {}) {
      const type = `text/${checkedChoice('The kind of text', kind, ['plain', 'html'])}`;
      const part = leafParts(await source.structure(signal)).find(
        (each) => each.type === type && isBodyText(each),
      );
      return part ? readText(source, part, signal) : null;
    },
    source: (section, options) => collect(message.sourceStream(section, options)),
    async *sourceStream(section = '', { signal } = {}) {
      yield* source.read(section, signal);
    },
    content: (section, options) => collect(message.contentStream(section, options)),
    async *contentStream(section, { signal } = {}) {
      yield* readDecoded(source, await partAt(section, signal), signal);
    },
    contentText: async (section, { signal } = {}) => readText(source, await partAt(section, signal), signal),
  };
  return message;
}
