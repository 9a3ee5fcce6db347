// The files that make up one MH folder: see mh-folders(5).
import { type Dirent, type Stats, statSync } from 'node:fs';
import { readdir, rmdir, unlink } from 'node:fs/promises';
import { join } from 'node:path';
import { errorCode, throwIfCancelled } from '../../system/errors.js';
import { tryStat, unlessMissing } from '../local/files.js';
import { type Profile, USUAL_SEQUENCE_FILE } from './profile.js';

/** nmh keeps a message's number in an int. */
export const HIGHEST_NUMBER = 2 ** 31 - 1;
/** What nmh, exmh, Mew, Sylpheed and Claws Mail keep in a folder. */
export const RECORDS: readonly string[] = [
  USUAL_SEQUENCE_FILE,
  '.xmhcache',
  '.mew-summary',
  '.sylpheed_mark',
  '.sylpheed_cache',
  '.claws_mark',
  '.claws_cache',
];
/** A message that was removed or edited, as nmh, mutt and editors leave it. */
const BACKUP = /^(?:[,#]\d+|\d+(?:~|\.orig))$/;

export function isMessageName(name: string): boolean {
  return /^[1-9]\d*$/.test(name) && Number(name) <= HIGHEST_NUMBER;
}

/** A message, or what is left of one. */
export function isMhInternal(entry: Dirent): boolean {
  return !entry.isDirectory() && (isMessageName(entry.name) || BACKUP.test(entry.name));
}

/** Ascending. Includes a directory or a broken link that has taken a number. */
export async function numbersIn(folder: string): Promise<Uint32Array> {
  return Uint32Array.from((await readdir(folder)).filter(isMessageName), Number).sort();
}

export function messagePath(folder: string, number: number): string {
  return `${folder}/${number}`;
}

/** Null where this number is not a message. Synchronous, which is several times faster for many files. */
export function messageStats(folder: string, number: number): Stats | null {
  try {
    const stats = statSync(messagePath(folder, number), { throwIfNoEntry: false });
    return stats?.isFile() ? stats : null;
  } catch (error) {
    if (errorCode(error) === 'ELOOP') return null;
    throw error;
  }
}

/** Follows a message through renaming. The inode alone would not do, since the next file made may get it. */
export function keyOf({ ino, size, mtimeMs }: Stats): string {
  return `${ino}:${size}:${mtimeMs}`;
}

/** The directory itself stays if it holds anything else, such as other folders. */
export async function removeMhFolder(folder: string, profile: Profile, signal?: AbortSignal): Promise<void> {
  const entries = await readdir(folder, { withFileTypes: true });
  for (const { name } of entries.filter(isMhInternal)) {
    throwIfCancelled(signal);
    const path = join(folder, name);
    if (!(await tryStat(path))?.isDirectory()) await unlessMissing(unlink(path));
  }
  for (const name of [profile.sequenceFile, ...RECORDS]) await unlessMissing(unlink(join(folder, name)));
  await rmdir(folder).catch((error: unknown) => {
    if (errorCode(error) !== 'ENOTEMPTY') throw error;
  });
}
