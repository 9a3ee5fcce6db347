import type { BigIntStats } from 'node:fs';
import { crc32 } from 'node:zlib';
import { LF } from '../../message/line-ends.js';
import { type ByteSource, bytesOf, withWindow } from '../journal/file-bytes.js';
import { OutOfDate } from '../journal/file-format.js';
import { type LockedFolder, statsOf } from '../journal/folder-file.js';
import { RecentSnapshots } from '../journal/recent-snapshots.js';
import { isSameFile, isUnchanged } from '../journal/stamp.js';
import { readEmptiedBase } from './emptied-base.js';
import type { Framing } from './framing.js';
import { carryOver, type Numbering, numberMessages } from './numbering.js';
import { type Contents, extentOf, scanAll, scanOn } from './scan.js';
import { parseEntry, type StoredEntry } from './stored-entry.js';

/** Reading all of a file this small costs less than a millisecond, and misses nothing. */
const ALWAYS_READ_WHOLE_BYTES = 128 * 1024;
/** Most messages fit, and so are checked and read with one system call. */
const ENTRY_WINDOW_BYTES = 80 * 1024;

export interface Snapshot extends Contents {
  readonly numbering: Numbering;
  readonly stats: BigIntStats;
  readonly readWhole: boolean;
}

export const recentSnapshots: RecentSnapshots<Snapshot> = new RecentSnapshots();

export async function takeSnapshot(
  framing: Framing,
  file: LockedFolder,
  signal?: AbortSignal,
): Promise<Snapshot> {
  const stats = statsOf(file);
  const contents = await scanAll(framing, bytesOf(file.handle.fd), Number(stats.size), file.path, signal);
  return numbered(file, contents, stats, true);
}

/** Null when the UIDs of `known` cannot be kept. */
export async function renewSnapshot(
  file: LockedFolder,
  known: Snapshot,
  reading: 'changes' | 'whole',
  signal?: AbortSignal,
): Promise<Snapshot | null> {
  const stats = statsOf(file);
  if (reading === 'changes' && isUnchanged(stats, known.stats)) return known;
  const grown = reading === 'changes' ? await readGrowth(file, known, stats, signal) : null;
  return following(known, grown ?? (await takeSnapshot(known.framing, file, signal)));
}

/** After our own rewrite, which changed the rows `patched` where they lie and moved those from `movedRow` on. */
export async function snapshotAfterRewrite(
  file: LockedFolder,
  known: Snapshot,
  { patched, movedRow }: { readonly patched: readonly number[]; readonly movedRow: number },
): Promise<Snapshot | null> {
  if (movedRow === 0) return renewSnapshot(file, known, 'whole');
  const [stats, source] = [statsOf(file), bytesOf(file.handle.fd)];
  const table = known.table.copyOfFirst(movedRow);
  for (const row of patched) {
    const { start, end } = extentOf(known, row);
    table.set(row, parseEntry(known.framing, source, start, end));
  }
  const stretch = { start: extentOf(known, movedRow - 1).end, end: Number(stats.size) };
  const contents = await scanOn(known.framing, source, table, known.hidden, stretch);
  return following(known, numbered(file, contents, stats, known.readWhole));
}

/** Reads a message's entry, and makes sure that it is the one that the snapshot has there. */
export function checkedEntry(
  file: ByteSource,
  snapshot: Snapshot,
  row: number,
): { entry: StoredEntry; source: ByteSource } {
  const { start, end } = extentOf(snapshot, row);
  const { framing } = snapshot;
  const afterEnd = Math.min(end + framing.mark.length, snapshot.size);
  const source = withWindow(file, start, file(start, Math.min(afterEnd, start + ENTRY_WINDOW_BYTES)));
  const entry = parseEntry(framing, source, start, end);
  const endsThere = end === snapshot.size || source(end, afterEnd).equals(framing.mark);
  if (!endsThere || !snapshot.table.matches(row, entry)) throw new OutOfDate();
  return { entry, source };
}

/** Null unless the file looks as if it was only added to: its first and last messages are as they were. */
async function readGrowth(
  file: LockedFolder,
  known: Snapshot,
  stats: BigIntStats,
  signal: AbortSignal | undefined,
): Promise<Snapshot | null> {
  const size = Number(stats.size);
  const last = known.table.count - 1;
  const hasGrown = isSameFile(stats, known.stats) && size > known.size;
  if (!hasGrown || known.size < ALWAYS_READ_WHOLE_BYTES || known.damage || last < 0) return null;

  const source = bytesOf(file.handle.fd);
  if (source(known.size - 1, known.size)[0] !== LF) return null;
  const stretch = { start: known.size, end: size, openMessage: known.table.start(last) };
  const contents = await scanOn(
    known.framing,
    source,
    known.table.copyOfFirst(last),
    known.hidden,
    stretch,
    signal,
  );
  const isAsItWas = (row: number): boolean => {
    const { start, end } = extentOf(contents, row);
    return known.table.matches(row, parseEntry(known.framing, source, start, end));
  };
  return isAsItWas(0) && isAsItWas(last) ? numbered(file, contents, stats, false) : null;
}

function numbered(file: LockedFolder, contents: Contents, stats: BigIntStats, readWhole: boolean): Snapshot {
  const { table, base } = contents;
  // An empty file has no first message to be known by. The time makes it a new folder once others empty it.
  const seed =
    table.count > 0
      ? table.fingerprint(0)
      : crc32(`${stats.ino} ${stats.birthtimeNs} ${stats.mtimeMs / 1000n}`);
  return {
    ...contents,
    numbering: numberMessages(table, base ?? readEmptiedBase(file), seed),
    stats,
    readWhole,
  };
}

function following(known: Snapshot, fresh: Snapshot): Snapshot | null {
  const numbering = carryOver(known, fresh);
  return numbering && { ...fresh, numbering };
}
