import { readFile } from 'node:fs/promises';
import { CR, LF } from '../../message/line-ends.js';
import { narrowBytes } from '../../text/decode-file.js';

/** The file's own bytes, unless they are in a form that no mail can have: UTF-16, or lines that end in CR. */
export function asMessage(bytes: Buffer): Buffer {
  const isWide = bytes.subarray(0, 4).includes(0);
  const narrow = isWide ? narrowBytes(bytes) : bytes;
  if (narrow.includes(LF)) return narrow;
  return Buffer.from(narrow.map((byte) => (byte === CR ? LF : byte)));
}

export async function readMessageFile(path: string): Promise<Buffer> {
  return asMessage(await readFile(path));
}
