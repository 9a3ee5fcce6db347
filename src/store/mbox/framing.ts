// Puts a message into the file's form and takes it out again, byte for byte.
import { headerLength } from '../../message/header.js';
import { CR, LF, wireToLf } from '../../message/line-ends.js';
import type { NewMessage } from '../contract.js';
import type { ByteSource } from './journal/file-bytes.js';
import { QUOTE_MARK, quoteSeparators, unquoteSeparators } from './quoting.js';
import { formatSeparator } from './separator.js';
import { formatState, type MessageState, quoteOwnFields, unquoteOwnFields } from './state-headers.js';
import { headWithout, type StoredEntry } from './stored-entry.js';

/** What a crash leaves in a file, and longer than a line of mail can be. */
export const RUN_OF_ZEROS: Buffer = Buffer.alloc(1024);
const CHUNK_BYTES = 256 * 1024;
const NEWLINE = Buffer.from('\n');

/** The line end that `bytes` finish with. */
export function lineEndOf(bytes: Buffer): string {
  return bytes.at(-2) === CR ? '\r\n' : '\n';
}

/**
 * A message must end its last line and its header before another can follow. X-Pinyon-Framing counts the line
 * ends added for that, so that reading takes them off again, and vouches for zeros that would pass for damage.
 */
export function frameMessage(message: NewMessage, state: MessageState | null, fileLineEnd: string): Buffer {
  const original = message.wireLineEnds && fileLineEnd === '\n' ? wireToLf(message.content) : message.content;
  let content = original;
  if (content.length > 0 && content.at(-1) !== LF) content = Buffer.concat([content, NEWLINE]);
  if (headerLength(content) < 0) content = Buffer.concat([content, NEWLINE]);

  const bodyStart = headerLength(content);
  const lineEnd = lineEndOf(content.subarray(0, bodyStart));
  const headerEnd = bodyStart - lineEnd.length;
  const added = content.length - original.length;
  const notes = [
    ...(added > 0 ? [`added=${added}`] : []),
    ...(content.includes(RUN_OF_ZEROS) ? ['zeros'] : []),
  ];
  return Buffer.concat([
    Buffer.from(formatSeparator(message.received ?? new Date()) + fileLineEnd),
    quoteSeparators(quoteOwnFields(content.subarray(0, headerEnd))),
    Buffer.from(notes.length > 0 ? `X-Pinyon-Framing: 1 ${notes.join(' ')}${lineEnd}` : ''),
    ...(state ? [formatState(state, lineEnd, 0)] : []),
    quoteSeparators(content.subarray(headerEnd)),
    Buffer.from(fileLineEnd),
  ]);
}

/** What must come between the end of a file that has messages and one more. */
export function paddingAfter(source: ByteSource, size: number, lineEnd: string): Buffer {
  const tail = source(Math.max(0, size - 3), size).toString('latin1');
  return Buffer.from(/\n\r?\n$/.test(tail) ? '' : lineEnd.repeat(tail.endsWith('\n') ? 1 : 2));
}

export function hasOwnZeros(entry: StoredEntry): boolean {
  return entry.values['x-pinyon-framing']?.includes('zeros') ?? false;
}

export interface Unframed {
  readonly separator: Buffer;
  /** As its author wrote it, without the blank line after it. */
  readonly header: Buffer;
  /** Of the rest, from that blank line on and still quoted. */
  readonly restStart: number;
  readonly restLength: number;
}

export function unframe(source: ByteSource, entry: StoredEntry): Unframed {
  const { head, contentEnd } = entry;
  const separator = head.subarray(0, head.indexOf(LF) + 1);
  let header = unquoteOwnFields(
    unquoteSeparators(headWithout(head, separator.length, entry.hiddenLines), true),
  );
  const restStart = entry.start + head.length;
  let restEnd = contentEnd;
  const added = Number(/added=([12])\b/.exec(entry.values['x-pinyon-framing'] ?? '')?.[1] ?? 0);
  for (let count = 0; count < added; count++) {
    if (restEnd > restStart) restEnd -= source(restEnd - 1, restEnd)[0] === LF ? 1 : 0;
    else if (header.at(-1) === LF) header = header.subarray(0, -1);
  }
  return { separator, header, restStart, restLength: restEnd - restStart };
}

export interface Chunk {
  readonly bytes: Buffer;
  /** The offset within the rest at which to go on; null at its end. */
  readonly next: number | null;
}

/** The next piece of the rest of a message, unquoted. It never ends between a line's `>` and its `From `. */
export function readRest(source: ByteSource, { restStart, restLength }: Unframed, offset: number): Chunk {
  const start = restStart + offset;
  const startsLine = offset === 0 || source(start - 1, start)[0] === LF;
  for (let length = CHUNK_BYTES; ; length *= 2) {
    const bytes = source(start, restStart + Math.min(offset + length, restLength));
    if (offset + length >= restLength) return { bytes: unquoteSeparators(bytes, startsLine), next: null };
    const wholeLines = bytes.lastIndexOf(LF) + 1;
    if (wholeLines === 0 && startsLine && bytes[0] === QUOTE_MARK) continue;
    // A CR is left for the next piece, so that no CRLF is split either.
    const used = wholeLines || length - (bytes.at(-1) === CR ? 1 : 0);
    return { bytes: unquoteSeparators(bytes.subarray(0, used), startsLine), next: offset + used };
  }
}
