// One message as it lies in the file: opening lines, header with its state fields, body, and closing line.
import { crc32 } from 'node:zlib';
import { CR, LF } from '../../message/line-ends.js';
import type { ByteSource } from '../journal/file-bytes.js';
import type { Framing } from './framing.js';
import { HIDDEN_FIELD, type HiddenField, type HiddenValues, parseFlags, parseUid } from './state-headers.js';

/** Holds most headers; a longer one is read again with more. */
const USUAL_HEADER_BYTES = 3072;
/** With the same header, the same length and this much the same body, two messages are taken to be one. */
const FINGERPRINT_BODY_BYTES = 64 * 1024;
/** What is left of a double's 53 bits beside a 32-bit checksum. */
const FINGERPRINT_LENGTHS = 2 ** 21;
/** Enough for the blank lines that programs add or drop after a message. */
const TAIL_BYTES = 64;

export interface HiddenLine {
  readonly name: HiddenField;
  /** Within `head`, continuation lines included. */
  readonly start: number;
  readonly end: number;
}

export interface StoredEntry {
  readonly start: number;
  /** The opening lines and the header, without the blank line after it. */
  readonly head: Buffer;
  readonly hiddenLines: readonly HiddenLine[];
  readonly values: HiddenValues;
  /** Where the message ends, before the line that parts it from the next. */
  readonly contentEnd: number;
  readonly flags: readonly string[];
  /** As X-UID has it, believable or not; 0 for none. */
  readonly storedUid: number;
  /** Names the message whatever its place in the file and whatever its state. */
  readonly fingerprint: number;
}

export function parseEntry(framing: Framing, source: ByteSource, start: number, end: number): StoredEntry {
  const tail = source(Math.max(start, end - TAIL_BYTES), end);
  const contentEnd = end - framing.closingLength(tail, end - start <= TAIL_BYTES);
  const { head, hiddenLines, values } = parseHead(framing, source, start, contentEnd);

  let checksum = 0;
  let from = 0;
  for (const line of hiddenLines) {
    if (line.start > from) checksum = crc32(head.subarray(from, line.start), checksum);
    from = line.end;
  }
  if (from < head.length) checksum = crc32(head.subarray(from), checksum);
  const bodyStart = start + head.length;
  const bodyLength = Math.max(0, contentEnd - lineEndsLength(tail, end - contentEnd) - bodyStart);
  if (bodyLength > 0) {
    checksum = crc32(source(bodyStart, bodyStart + Math.min(bodyLength, FINGERPRINT_BODY_BYTES)), checksum);
  }
  const fingerprint = checksum * FINGERPRINT_LENGTHS + (bodyLength % FINGERPRINT_LENGTHS);
  const [flags, storedUid] = [parseFlags(values), parseUid(values['x-uid'])];
  return { start, head, hiddenLines, values, contentEnd, flags, storedUid, fingerprint };
}

/** The bytes of `head` from `from` on, less the given lines. */
export function headWithout(head: Buffer, from: number, lines: readonly HiddenLine[]): Buffer {
  const pieces = lines.map((line, index) => head.subarray(line.end, lines[index + 1]?.start));
  return Buffer.concat([head.subarray(from, lines[0]?.start), ...pieces]);
}

/** Those that come just before the closing. */
function lineEndsLength(tail: Buffer, closingLength: number): number {
  const contentEnd = tail.length - closingLength;
  let at = contentEnd;
  while (tail[at - 1] === LF || tail[at - 1] === CR) at--;
  return contentEnd - at;
}

type Head = Pick<StoredEntry, 'head' | 'hiddenLines' | 'values'>;

function parseHead(framing: Framing, source: ByteSource, start: number, contentEnd: number): Head {
  for (let length = USUAL_HEADER_BYTES; ; length *= 4) {
    const bytes = source(start, Math.min(start + length, contentEnd));
    const parsed = walkHead(framing, bytes);
    if (parsed.head.length < bytes.length || bytes.length < length) return parsed;
  }
}

/** Runs for every message at opening. Searching a string for line ends is far cheaper than a Buffer. */
function walkHead(framing: Framing, bytes: Buffer): Head {
  const text = bytes.toString('latin1');
  const nextLine = (at: number): number => text.indexOf('\n', at) + 1 || text.length;
  const hiddenLines: HiddenLine[] = [];
  const values: HiddenValues = {};
  let [, at] = framing.openingLengths(text);
  while (at < text.length) {
    const first = text.charCodeAt(at);
    if (first === LF || (first === CR && bytes[at + 1] === LF)) break;
    let end = nextLine(at);
    const name = hiddenNameAt(text, at, first);
    if (name) {
      while (text[end] === ' ' || text[end] === '\t') end = nextLine(end);
      hiddenLines.push({ name, start: at, end });
      // The last one wins, since programs put theirs after any that came with the message.
      values[name] = text.slice(at + name.length + 1, end).trim();
    }
    at = end;
  }
  return { head: bytes.subarray(0, at), hiddenLines, values };
}

const LOWER_CASE_BIT = 0x20;
const [LETTER_C, LETTER_S, LETTER_X] = Buffer.from('csx');

function hiddenNameAt(text: string, at: number, first: number): HiddenField | undefined {
  const letter = first | LOWER_CASE_BIT;
  if (letter !== LETTER_X && letter !== LETTER_S && letter !== LETTER_C) return undefined;
  HIDDEN_FIELD.lastIndex = at;
  return HIDDEN_FIELD.exec(text)?.[1]?.toLowerCase() as HiddenField | undefined;
}
