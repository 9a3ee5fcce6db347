import { stat } from 'node:fs/promises';
import { join } from 'node:path';
import { unlessMissing } from './files.js';

/** The coarsest clock of any file system: two changes this close may leave the same time. */
const CLOCK_TICK_MS = 2000;

/** A cheap way to tell that a folder has not changed. */
export interface Stamp {
  readonly text: string;
  /** Whether any later change is sure to give another text. */
  readonly settled: boolean;
}

export async function stampOfFiles(folder: string, names: readonly string[]): Promise<Stamp> {
  const now = Date.now();
  const all = await Promise.all(names.map((name) => unlessMissing(stat(join(folder, name)))));
  return {
    text: all.map((stats) => stats && `${stats.ino}:${stats.ctimeMs}:${stats.size}`).join(' '),
    settled: all.every((stats) => !stats || now - stats.ctimeMs > CLOCK_TICK_MS),
  };
}
