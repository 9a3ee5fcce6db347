// Walks from record to record by their sizes, reading only their lines.
import { Slices } from '../../system/slices.js';
import type { ByteSource } from '../journal/file-bytes.js';
import type { RecordTable } from './record-table.js';
import { findLine, MAX_LINE_BYTES, parseLine, type RecordLine } from './record.js';

/** Searched well within a slice. */
const SEARCH_BYTES = 256 * 1024;

/**
 * Adds the records between `start` and `end` to `records`, and tells of the first damage, completing "The
 * folder ...". Past damage it goes on from the next thing that looks like a record.
 */
export async function scanRecords(
  source: ByteSource,
  records: RecordTable,
  start: number,
  end: number,
  signal?: AbortSignal,
): Promise<string | null> {
  const slices = new Slices(signal);
  const room = Buffer.allocUnsafe(MAX_LINE_BYTES);
  const lineAt = (at: number): RecordLine | null =>
    at < end ? parseLine(source(at, Math.min(at + MAX_LINE_BYTES, end), room)) : null;
  let damage: string | null = null;

  let position = start;
  let line = lineAt(position);
  while (position < end) {
    const contentStart = position + (line?.lineLength ?? 0);
    const declaredEnd = contentStart + (line?.size ?? 0);
    let nextLine = line && lineAt(declaredEnd);
    let next = declaredEnd;
    if (!nextLine && declaredEnd !== end) {
      // The next record may begin inside this one, if bytes of this one are missing.
      next = await findRecord(source, Math.max(contentStart, position + 1), end, slices);
      nextLine = lineAt(next);
      damage ??= describeDamage(declaredEnd, next, end, records.count + (line ? 1 : 0));
    }
    if (line) records.add(position, line, Math.min(declaredEnd, next));
    [position, line] = [next, nextLine];
    if (slices.due) await slices.pause();
  }
  return damage;
}

async function findRecord(source: ByteSource, start: number, end: number, slices: Slices): Promise<number> {
  for (let position = start; position < end; position += SEARCH_BYTES) {
    const at = findLine(source(position, Math.min(position + SEARCH_BYTES + MAX_LINE_BYTES, end)));
    if (at >= 0) return position + at;
    if (slices.due) await slices.pause();
  }
  return end;
}

function describeDamage(expected: number, found: number, end: number, count: number): string {
  if (found < expected) {
    const problem = found === end ? 'seems cut short' : 'is damaged';
    return `${problem} at byte ${found}: message ${count} lacks ${expected - found} of its bytes`;
  }
  return `is damaged at byte ${expected}: what comes before byte ${found} is not a message`;
}
