// New files and directories in a folder that someone else may own or share.
import type { Stats } from 'node:fs';
import { chmod, chown, mkdir, open, rm, stat } from 'node:fs/promises';
import { dirname } from 'node:path';
import { PRIVATE_DIRECTORY, PRIVATE_FILE } from '../../system/durable-write.js';

const SHARED_BITS = 0o2020;
const SHARED_DIRECTORY = 0o2770;
const SHARED_FILE = 0o660;

/** Makes a directory that whoever owns or shares its parent can use. */
export async function makeDirectory(path: string): Promise<void> {
  const parent = await stat(dirname(path));
  await mkdir(path, PRIVATE_DIRECTORY);
  if (process.getuid?.() === 0) await chown(path, parent.uid, parent.gid).catch(() => undefined);
  if (isShared(parent)) await chmod(path, SHARED_DIRECTORY).catch(() => undefined);
}

/** A group that shares a folder gives it the set-group-ID bit. Group write alone is often just the umask. */
function isShared({ mode }: Stats): boolean {
  return (mode & SHARED_BITS) === SHARED_BITS;
}

/** Writes and syncs a new file, such that whoever owns or shares the folder can use it. */
export async function writeSharedFile(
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
