// The directories and files that make up one Maildir.
import type { Dirent, Stats } from 'node:fs';
import {
  chmod,
  chown,
  mkdir,
  open,
  opendir,
  readdir,
  rename,
  rm,
  rmdir,
  stat,
  unlink,
} from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { PRIVATE_DIRECTORY, PRIVATE_FILE, syncDirectory } from '../../system/durable-write.js';
import { errorCode, throwIfCancelled } from '../../system/errors.js';
import { isDirectory, unlessMissing } from '../local/files.js';
import { uniqueName } from './file-name.js';

export const SUBDIRECTORIES: readonly string[] = ['tmp', 'new', 'cur'];
export const UID_FILE = 'dovecot-uidlist';
export const KEYWORDS_FILE = 'dovecot-keywords';
export const SUBFOLDER_MARK = 'maildirfolder';

/** What Dovecot, Courier and mbsync keep about this one folder. */
const FOLDER_RECORDS =
  /^(dovecot-(uidlist|keywords)|dovecot\.index|courierimapuiddb$|maildirfolder$|\.uidvalidity$|\.mbsyncstate)/;
/** Those, and what they keep at the top of a tree about all of it. */
const ALL_RECORDS = /^(dovecot[.-]|courier|(maildirfolder|maildirsize|subscriptions)$)/;

const SHARED_BITS = 0o2020;
const SHARED_DIRECTORY = 0o2770;
const SHARED_FILE = 0o660;

/** Copying tools leave out empty directories, so not all three need be there. */
export async function isMaildir(path: string): Promise<boolean> {
  const [hasTmp, hasNew, hasCur] = await Promise.all(
    SUBDIRECTORIES.map((name) => isDirectory(join(path, name))),
  );
  if (hasTmp || hasNew) return hasCur === true || (hasTmp === true && hasNew === true);
  // Alone, `cur` could be anyone's name for a directory of folders.
  return hasCur === true && holdsMessages(join(path, 'cur')).catch(() => false);
}

async function holdsMessages(directory: string): Promise<boolean> {
  for await (const { name } of await opendir(directory)) if (name.includes(':2,')) return true;
  return false;
}

export function isMaildirInternal(entry: Dirent): boolean {
  if (SUBDIRECTORIES.includes(entry.name)) return true;
  return entry.isDirectory() ? entry.name.startsWith('courierimap') : ALL_RECORDS.test(entry.name);
}

/** `file` is as `cur/name`, with a character for each byte, since a name need not be UTF-8. */
export function filePath(folder: string, file: string): Buffer {
  return Buffer.concat([Buffer.from(`${folder}/`), Buffer.from(file, 'latin1')]);
}

/** Makes a directory that whoever owns or shares its parent can use. */
export async function makeDirectory(path: string): Promise<void> {
  const parent = await stat(dirname(path));
  await mkdir(path, PRIVATE_DIRECTORY);
  if (process.getuid?.() === 0) await chown(path, parent.uid, parent.gid).catch(() => undefined);
  if (isShared(parent)) await chmod(path, SHARED_DIRECTORY).catch(() => undefined);
}

export async function makeSubdirectories(folder: string): Promise<void> {
  for (const name of SUBDIRECTORIES) {
    if (await isDirectory(join(folder, name))) continue;
    await makeDirectory(join(folder, name)).catch((error: unknown) => {
      if (errorCode(error) !== 'EEXIST') throw error;
    });
    await syncDirectory(folder);
  }
}

/** A group that shares a folder gives it the set-group-ID bit. Group write alone is often just the umask. */
function isShared({ mode }: Stats): boolean {
  return (mode & SHARED_BITS) === SHARED_BITS;
}

/** Writes and syncs a new file in `tmp`, such that whoever owns or shares the folder can use it. */
export async function writeTemporary(
  path: string,
  content: Buffer,
  owner: Stats,
  modified?: Date,
): Promise<void> {
  const handle = await open(path, 'wx', PRIVATE_FILE);
  try {
    // Some file systems have no owners or modes, which is no reason to refuse the mail.
    if (process.getuid?.() === 0) await handle.chown(owner.uid, owner.gid).catch(() => undefined);
    if (isShared(owner)) await handle.chmod(SHARED_FILE).catch(() => undefined);
    await handle.writeFile(content);
    // The access time stays fresh, because others clear out of tmp what looks abandoned.
    if (modified) await handle.utimes(new Date(), modified);
    await handle.sync();
  } catch (error) {
    await rm(path, { force: true });
    throw error;
  } finally {
    await handle.close();
  }
}

/** Replaces one of the folder's own records in a single step. `text` has a character for each byte. */
export async function replaceRecord(
  folder: string,
  name: string,
  text: string,
  modified?: Date,
): Promise<void> {
  await makeSubdirectories(folder);
  const temporary = join(folder, 'tmp', uniqueName());
  await writeTemporary(temporary, Buffer.from(text, 'latin1'), await stat(folder), modified);
  try {
    await rename(temporary, join(folder, name));
  } catch (error) {
    await rm(temporary, { force: true });
    throw error;
  }
  await syncDirectory(folder);
}

/** Tells delivery agents that the Maildir++ tree starts one level up. */
export function markAsSubfolder(folder: string): Promise<void> {
  return replaceRecord(folder, SUBFOLDER_MARK, '');
}

/** The directory itself stays if it holds anything else, such as other folders. */
export async function removeMaildir(folder: string, signal?: AbortSignal): Promise<void> {
  for (const directory of SUBDIRECTORIES) {
    for (const name of (await unlessMissing(readdir(join(folder, directory), 'latin1'))) ?? []) {
      throwIfCancelled(signal);
      await unlessMissing(unlink(filePath(folder, `${directory}/${name}`)));
    }
  }
  for (const directory of SUBDIRECTORIES) await unlessMissing(rmdir(join(folder, directory)));
  for (const entry of await readdir(folder, { withFileTypes: true })) {
    if (entry.isFile() && FOLDER_RECORDS.test(entry.name)) await unlink(join(folder, entry.name));
  }
  await rmdir(folder).catch((error: unknown) => {
    if (errorCode(error) !== 'ENOTEMPTY') throw error;
  });
}
