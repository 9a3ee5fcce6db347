// The directories and files that make up one Maildir.
import type { Dirent, Stats } from 'node:fs';
import { chmod, chown, mkdir, open, readdir, rename, rm, rmdir, stat, unlink } from 'node:fs/promises';
import { join } from 'node:path';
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

const GROUP_WRITABLE = 0o020;
const SHARED_FILE = 0o660;

/** Copying tools leave out empty directories, so not all three need be there. */
export async function isMaildir(path: string): Promise<boolean> {
  const has = (name: string): Promise<boolean> => isDirectory(join(path, name));
  return (await has('cur')) || ((await has('new')) && (await has('tmp')));
}

export function isMaildirInternal(entry: Dirent): boolean {
  if (SUBDIRECTORIES.includes(entry.name)) return true;
  return entry.isDirectory() ? entry.name.startsWith('courierimap') : ALL_RECORDS.test(entry.name);
}

/** `file` is as `cur/name`, with a character for each byte, since a name need not be UTF-8. */
export function filePath(folder: string, file: string): Buffer {
  return Buffer.concat([Buffer.from(`${folder}/`), Buffer.from(file, 'latin1')]);
}

export async function makeSubdirectories(folder: string): Promise<void> {
  const owner = await stat(folder);
  for (const name of SUBDIRECTORIES) {
    const path = join(folder, name);
    if (await isDirectory(path)) continue;
    await mkdir(path, { recursive: true, mode: PRIVATE_DIRECTORY });
    if (process.getuid?.() === 0) await chown(path, owner.uid, owner.gid);
    if (owner.mode & GROUP_WRITABLE) await chmod(path, owner.mode);
    await syncDirectory(folder);
  }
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
    if (owner.mode & GROUP_WRITABLE) await handle.chmod(SHARED_FILE).catch(() => undefined);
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
