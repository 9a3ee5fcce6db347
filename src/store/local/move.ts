import { link, lstat, mkdir, readlink, rename, rm, rmdir, symlink, unlink } from 'node:fs/promises';
import { dirname, resolve } from 'node:path';
import { PRIVATE_DIRECTORY, syncDirectory, writeNewFile } from '../../system/durable-write.js';
import { errorCode } from '../../system/errors.js';

/** Renames, but fails with EEXIST where `rename` itself would replace what is there. */
export async function moveWithoutOverwriting(from: string, to: string): Promise<void> {
  const stats = await lstat(from);
  if (stats.isSymbolicLink()) await moveSymlink(from, to);
  else if (stats.isDirectory()) await moveDirectory(from, to);
  else await moveFile(from, to);
  for (const directory of new Set([dirname(to), dirname(from)])) await syncDirectory(directory);
}

async function moveSymlink(from: string, to: string): Promise<void> {
  const target = await readlink(from);
  // A relative target would lead somewhere else from another directory.
  await symlink(dirname(from) === dirname(to) ? target : resolve(dirname(from), target), to);
  await orUndo(unlink(from), () => unlink(to));
}

async function moveDirectory(from: string, to: string): Promise<void> {
  await mkdir(to, PRIVATE_DIRECTORY);
  await orUndo(rename(from, to), () => rmdir(to));
}

/** As `moveWithoutOverwriting` for a plain file, leaving the directories to be synced. */
export async function moveFile(from: string, to: string): Promise<void> {
  try {
    await link(from, to);
  } catch (error) {
    if (errorCode(error) === 'EEXIST') throw error;
    // Without hard links, an empty file claims the name.
    await writeNewFile(to, '');
    return orUndo(rename(from, to), () => rm(to));
  }
  return orUndo(unlink(from), () => unlink(to));
}

async function orUndo(step: Promise<void>, undo: () => Promise<void>): Promise<void> {
  try {
    await step;
  } catch (error) {
    // If the original has vanished, the new name may be all that is left of it.
    if (errorCode(error) !== 'ENOENT') await undo();
    throw error;
  }
}
