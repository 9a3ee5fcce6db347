import { headerLength } from '../../message/header.js';
import type { ByteSource } from '../journal/file-bytes.js';
import { OutOfDate, type Piece } from '../journal/file-format.js';
import { arrivalTime, fingerprintOf, parseLine } from './record.js';
import type { Snapshot } from './snapshot.js';

/** Holds most headers, which is all that a summary needs. */
const FIRST_BYTES = 16 * 1024;
const CHUNK_BYTES = 256 * 1024;
/** A message with no blank line is all header, and a summary should not hold all of a huge one. */
const MAX_HEADER_BYTES = 1024 * 1024;

export function readPiece(
  source: ByteSource,
  { records, rows }: Snapshot,
  row: number,
  offset: number,
): Piece {
  const index = rows[row] ?? 0;
  const { start, contentStart, end } = records.extent(index);
  const line = parseLine(source(start, contentStart));
  if (!line || fingerprintOf(line) !== records.fingerprint(index)) throw new OutOfDate();

  const size = end - contentStart;
  const read = (length: number): Buffer => {
    const [from, to] = [contentStart + offset, Math.min(contentStart + offset + length, end)];
    const bytes = source(from, to);
    if (bytes.length < to - from) throw new OutOfDate();
    return bytes;
  };
  let bytes = read(offset === 0 ? FIRST_BYTES : CHUNK_BYTES);
  if (offset === 0 && headerLength(bytes) < 0) bytes = read(MAX_HEADER_BYTES);
  const found = offset === 0 ? headerLength(bytes) : 0;
  const headerEnd = found < 0 ? bytes.length : found;
  const next = offset + bytes.length;
  return {
    header: bytes.subarray(0, headerEnd),
    chunk: { bytes: bytes.subarray(headerEnd), next: next < size ? next : null },
    received: arrivalTime(line),
    size,
  };
}
