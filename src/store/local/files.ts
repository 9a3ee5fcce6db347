import type { Stats } from 'node:fs';
import { access, constants, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { errorCode } from '../../system/errors.js';

export function isMissing(error: unknown): boolean {
  return errorCode(error) === 'ENOENT' || errorCode(error) === 'ENOTDIR';
}

/** Null where there is no such file. Any other failure is passed on. */
export async function unlessMissing<Result>(attempt: Promise<Result>): Promise<Result | null> {
  try {
    return await attempt;
  } catch (error) {
    if (isMissing(error)) return null;
    throw error;
  }
}

/** Follows symlinks. Null for whatever cannot be reached, as when only looking around. */
export function tryStat(path: string): Promise<Stats | null> {
  return stat(path).catch(() => null);
}

export async function isDirectory(path: string): Promise<boolean> {
  return (await tryStat(path))?.isDirectory() ?? false;
}

/** Null if each of these names in the folder can be written to, or does not exist. */
export async function whyUnwritable(folder: string, names: readonly string[]): Promise<string | null> {
  try {
    for (const name of names) await unlessMissing(access(join(folder, name), constants.W_OK));
    return null;
  } catch (error) {
    return errorCode(error) === 'EROFS' ? 'the file system is read-only' : 'no permission to write to it';
  }
}
