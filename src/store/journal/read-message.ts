import { Header } from '../../message/header.js';
import { crlfSize } from '../../message/line-ends.js';
import { MailError, throwIfCancelled } from '../../system/errors.js';
import { Slices } from '../../system/slices.js';
import type { Summary } from '../contract.js';
import { indexOfUid } from '../uid-list.js';
import type { ByteSource } from './file-bytes.js';
import type { FileSnapshot, Piece } from './file-format.js';
import type { Tracker } from './tracker.js';

/** A screenful, read between two looks at whether the file has changed. */
const SUMMARIES_AT_ONCE = 64;

type Description = Omit<Summary, 'flags'>;

/** The message is looked up afresh for each piece, since it may have moved since the last. */
function readPiece<Snapshot extends FileSnapshot>(
  { format }: Tracker<Snapshot>,
  file: ByteSource,
  snapshot: Snapshot,
  uid: number,
  offset: number,
): Piece | null {
  const row = indexOfUid(snapshot.numbering.uids, uid);
  return row < 0 ? null : format.readPiece(file, snapshot, row, offset);
}

/** Yields null and stops if the message is gone. */
async function* readPieces<Snapshot extends FileSnapshot>(
  tracker: Tracker<Snapshot>,
  uid: number,
  from: number | null,
  signal: AbortSignal | undefined,
): AsyncGenerator<Piece | null> {
  const slices = new Slices(signal);
  for (let next = from; next !== null;) {
    throwIfCancelled(signal);
    const offset: number = next;
    const piece: Piece | null = await tracker.read(
      (file, snapshot) => readPiece(tracker, file, snapshot, uid, offset),
      signal,
    );
    yield piece;
    next = piece?.chunk.next ?? null;
    if (slices.due) await slices.pause();
  }
}

export async function* readMessage<Snapshot extends FileSnapshot>(
  tracker: Tracker<Snapshot>,
  uid: number,
  signal?: AbortSignal,
): AsyncGenerator<Buffer> {
  let isFirst = true;
  for await (const piece of readPieces(tracker, uid, 0, signal)) {
    if (!piece)
      throw new MailError('not-found', `${tracker.file.place.name.text} has no message with UID ${uid}`);
    yield isFirst ? Buffer.concat([piece.header, piece.chunk.bytes]) : piece.chunk.bytes;
    isFirst = false;
  }
}

/** Leaves out those that are gone. */
export async function describeMessages<Snapshot extends FileSnapshot>(
  tracker: Tracker<Snapshot>,
  uids: readonly number[],
  signal?: AbortSignal,
): Promise<Description[]> {
  const descriptions: Description[] = [];
  const slices = new Slices(signal);
  for (let at = 0; at < uids.length; at += SUMMARIES_AT_ONCE) {
    const some = uids.slice(at, at + SUMMARIES_AT_ONCE);
    const starts = await tracker.read(
      (file, snapshot) =>
        some.flatMap((uid) => describeStart(uid, readPiece(tracker, file, snapshot, uid, 0))),
      signal,
    );
    for (const { description, next } of starts) {
      const more = next === null ? 0 : await sizeOfRest(tracker, description.uid, next, signal);
      if (more !== null) descriptions.push({ ...description, size: description.size + more });
    }
    if (slices.due) await slices.pause();
  }
  return descriptions;
}

function describeStart(
  uid: number,
  piece: Piece | null,
): { description: Description; next: number | null }[] {
  if (!piece) return [];
  const header = new Header(piece.header);
  const received = piece.received ?? header.date()?.time ?? new Date(0);
  if (piece.size !== undefined)
    return [{ description: { uid, header, received, size: piece.size }, next: null }];
  const size = crlfSize(piece.header) + crlfSize(piece.chunk.bytes);
  return [{ description: { uid, header, received, size }, next: piece.chunk.next }];
}

async function sizeOfRest<Snapshot extends FileSnapshot>(
  tracker: Tracker<Snapshot>,
  uid: number,
  from: number,
  signal: AbortSignal | undefined,
): Promise<number | null> {
  let size = 0;
  for await (const piece of readPieces(tracker, uid, from, signal)) {
    if (!piece) return null;
    size += crlfSize(piece.chunk.bytes);
  }
  return size;
}
