import type { Stats } from 'node:fs';
import { stat } from 'node:fs/promises';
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
