// Alpine remembers where each message starts for as long as it has a folder open for writing, and says so
// with a lock in /tmp. Appending is safe meanwhile; moving bytes is not.
import { closeSync, constants, openSync, readSync } from 'node:fs';
import { tryFlock } from './kernel-locks.js';
import { isProcessAlive } from './process-alive.js';

/** More than any process id. */
const CONTENT_BYTES = 20;

interface FileIdentity {
  readonly dev: bigint;
  readonly ino: bigint;
}

export function alpineLockPath(file: FileIdentity): string {
  return `/tmp/.${file.dev.toString(16)}.${file.ino.toString(16)}`;
}

/**
 * We look at this lock but never hold it. An Alpine that starts later reads the folder under the folder's own
 * locks, so an answer got while holding those stays good until they are released.
 */
export function isOpenInAlpine(file: FileIdentity): boolean {
  let descriptor: number;
  try {
    const flags = constants.O_RDONLY | constants.O_NOFOLLOW | constants.O_NONBLOCK;
    descriptor = openSync(alpineLockPath(file), flags);
  } catch {
    return false;
  }
  try {
    const result = tryFlock(descriptor, 'shared');
    if (result !== 'unavailable') return result === 'busy';
    const content = Buffer.alloc(CONTENT_BYTES);
    const owner = Number.parseInt(content.toString('latin1', 0, readSync(descriptor, content)), 10);
    return owner > 0 && isProcessAlive(owner);
  } finally {
    closeSync(descriptor);
  }
}
