// What is in the file, as opposed to what UIDs it has (numbering.ts).
import { MailError } from '../../system/errors.js';
import type { ByteSource } from '../journal/file-bytes.js';
import type { Framing } from './framing.js';
import { MessageTable } from './message-table.js';
import { preambleLength } from './separator.js';
import { splitMessages, type Stretch } from './split.js';
import { type FolderBase, parseBase } from './state-headers.js';
import { parseEntry, type StoredEntry } from './stored-entry.js';
import { isHidden } from './stored-form.js';

/** More blank lines than any program leaves at the top. */
const PREAMBLE_BYTES = 4096;

export interface Extent {
  readonly start: number;
  readonly end: number;
}

export interface Contents {
  readonly framing: Framing;
  readonly size: number;
  readonly table: MessageTable;
  readonly base: FolderBase | null;
  /** The message that Alpine and Dovecot put first to hold `base`. It has no row. */
  readonly hidden: Extent | null;
  /** Completes "The folder ...". */
  readonly damage: string | null;
}

export function extentOf({ table, size }: Contents, row: number): Extent {
  return { start: table.start(row), end: row + 1 < table.count ? table.start(row + 1) : size };
}

/** The message that holds the base, or would. */
export function firstExtent(contents: Contents): Extent | null {
  return contents.hidden ?? (contents.table.count > 0 ? extentOf(contents, 0) : null);
}

export async function scanAll(
  framing: Framing,
  source: ByteSource,
  size: number,
  path: string,
  signal?: AbortSignal,
): Promise<Contents> {
  const start = preambleLength(source(0, Math.min(size, PREAMBLE_BYTES)));
  const contents = await scanOn(framing, source, new MessageTable(), null, { start, end: size }, signal);
  const first = firstExtent(contents)?.start ?? size;
  if (first === start) return contents;
  if (first === size)
    throw new MailError('format', `${path} is not a mail folder: it has no ${framing.markName}`);
  return {
    ...contents,
    damage: `is damaged at byte ${start}: what comes before byte ${first} is not a message`,
  };
}

/** Adds the messages in `stretch`, which runs to the end of the file, to a table of those before it. */
export async function scanOn(
  framing: Framing,
  source: ByteSource,
  table: MessageTable,
  knownHidden: Extent | null,
  stretch: Stretch,
  signal?: AbortSignal,
): Promise<Contents> {
  const size = stretch.end;
  let hidden = knownHidden;
  let flaw: string | null = null;
  const add = (entry: StoredEntry, end: number): void => {
    if (table.count === 0 && !hidden && isHidden(entry)) hidden = { start: entry.start, end };
    else table.set(table.count, entry);
    flaw ??= framing.flaw(source, entry, end, table.count, end === size);
  };
  const zeros = await splitMessages(framing, source, stretch, add, signal);
  const contents = { framing, size, table, hidden, base: null, damage: null };
  const first = firstExtent(contents);
  if (!first) return contents;

  const { values } = parseEntry(framing, source, first.start, first.end);
  const damage = zeros === null ? flaw : `is damaged at byte ${zeros}: it has a run of zero bytes`;
  return { ...contents, base: parseBase(values[hidden ? 'x-imap' : 'x-imapbase']), damage };
}
