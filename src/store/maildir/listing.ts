import { lstat, readdir } from 'node:fs/promises';
import { join } from 'node:path';
import { Slices } from '../../system/slices.js';
import { unlessMissing } from '../local/files.js';
import { type Stamp, stampOfFiles } from '../local/stamp.js';
import { isNew, keyOf, keyOfName } from './file-name.js';
import { filePath, KEYWORDS_FILE, UID_FILE } from './layout.js';

/** A file would have to be renamed in the midst of every one of these to be missed. */
const MAX_LISTINGS = 4;

/** The files of a folder's messages, by key. */
export type Listing = Map<string, string>;

export function stampOf(folder: string): Promise<Stamp> {
  return stampOfFiles(folder, ['new', 'cur', UID_FILE, KEYWORDS_FILE]);
}

export async function listFiles(folder: string, signal: AbortSignal | undefined): Promise<Listing> {
  const slices = new Slices(signal);
  const listing: Listing = new Map();
  // Files move from new to cur, so in this order one on its way is seen twice rather than never.
  for (const directory of ['new/', 'cur/']) {
    for (const name of (await unlessMissing(readdir(join(folder, directory), 'latin1'))) ?? []) {
      if (name.startsWith('.')) continue;
      const file = directory + name;
      const key = keyOfName(name);
      const twin = listing.get(key);
      if (twin === undefined) listing.set(key, file);
      else await addTwins(folder, listing, [twin, file]);
      if (slices.due) await slices.pause();
    }
  }
  return listing;
}

/**
 * A file that is renamed while its directory is read may be left out. So when `isComplete` misses one, and the
 * folder may have changed since the stamp `before`, this looks again.
 */
export async function listFilesSurely(
  folder: string,
  before: Stamp,
  isComplete: (listing: Listing) => Promise<boolean>,
  signal: AbortSignal | undefined,
): Promise<Listing> {
  let listing = await listFiles(folder, signal);
  let stamp = before;
  for (let count = 1; count < MAX_LISTINGS; count++) {
    const after = await stampOf(folder);
    const wasQuiet = after.text === stamp.text && (stamp.settled || count > 1);
    if (wasQuiet || (await isComplete(listing))) break;
    stamp = after;
    const earlier = listing;
    listing = await listFiles(folder, signal);
    for (const [key, file] of earlier) if (!listing.has(key)) listing.set(key, file);
  }
  return listing;
}

/** The key for a file whose own key belongs to another. */
export function twinKey(file: string, inode: number): string {
  return `${keyOf(file)},I=${inode}`;
}

/** Two files with one key are usually one message being moved, but a careless copy leaves two messages. */
async function addTwins(folder: string, listing: Listing, files: [string, string]): Promise<void> {
  const found: { file: string; inode: number }[] = [];
  for (const file of files) {
    const stats = await unlessMissing(lstat(filePath(folder, file)));
    if (stats) found.push({ file, inode: stats.ino });
  }
  const [first, second] = found.sort((a, b) => a.inode - b.inode || (isNew(a.file) ? 1 : -1));
  if (first) listing.set(keyOf(first.file), first.file);
  if (second && second.inode !== first?.inode) listing.set(twinKey(second.file, second.inode), second.file);
}
