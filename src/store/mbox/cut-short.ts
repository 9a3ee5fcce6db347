// An editor or an export may leave the last line end off an mbox, and so may a copy that broke off. Nothing in
// the format tells them apart, so this goes by the last message.
import { Header } from '../../message/header.js';
import { partFields } from '../../message/part-header.js';
import type { ByteSource } from '../journal/file-bytes.js';
import type { StoredEntry } from './stored-entry.js';

/** More than any footer that a mailing list puts after the last MIME part. */
const TAIL_BYTES = 64 * 1024;
/** Two CRLFs: what an editor may have trimmed from a body that Content-Length counts. */
const TRIMMED_BYTES = 4;

const PART_OF_SEPARATOR = /\n\r?\n(?:F|Fr|Fro|From|From \S*(?: +[A-Z][\w :+-]*| +)?)\r?$/;
/** The end of a sentence, an address or a page of HTML; a name after a closing such as "Thanks,"; a signature. */
const FINISHED_TEXT = [
  /(?:[\p{L}\p{N})"”'’][.!?]+[)"”'’]?|[。！？]|@[\w.-]+>|<\/html>)$/iu,
  /\n\p{Lu}[\p{L} ]{1,20},\s*\n\p{Lu}[\p{L} .'-]{0,30}$/u,
  /\n-- \r?\n(?:.+\r?\n){0,3}.+$/,
];

/** For a last message with no blank line after it. Completes "message 3 ...", or is null if it seems whole. */
export function signOfCut(
  source: ByteSource,
  { start, head, values, contentEnd }: StoredEntry,
): string | null {
  const headEnd = start + head.length;
  if (headEnd === contentEnd) return 'stops in its header';
  const tail = source(Math.max(headEnd - 1, contentEnd - TAIL_BYTES), contentEnd).toString();
  if (PART_OF_SEPARATOR.test(tail)) return 'is followed by part of a "From " line';

  const bodyLength = contentEnd - headEnd - (head.toString('latin1', head.length - 2) === '\r\n' ? 2 : 1);
  const declared = /^\d+$/.test(values['content-length'] ?? '') ? Number(values['content-length']) : null;
  if (declared !== null && bodyLength + TRIMMED_BYTES < declared) return 'is shorter than its Content-Length';
  const { type, parameters, encoding } = partFields(new Header(head), 'text/plain');
  const boundary = type.startsWith('multipart/') ? parameters['boundary'] : undefined;
  if (boundary) return tail.includes(`\n--${boundary}--`) ? null : 'stops in a MIME part';

  const isFinished =
    tail.endsWith('\n') ||
    (declared !== null && bodyLength <= declared) ||
    (encoding === 'base64' ? tail.endsWith('=') : FINISHED_TEXT.some((pattern) => pattern.test(tail)));
  return isFinished ? null : 'stops in the middle of a line; if it is whole, end that line';
}
