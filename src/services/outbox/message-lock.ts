// Whoever holds a message's lock is the only one to send or change it. The kernel drops it on a kill.
import { closeSync, fstatSync, openSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { PRIVATE_FILE } from '../../system/durable-write.js';
import { explain, MailError } from '../../system/errors.js';
import { type DotLock, tryDotLock } from '../../system/locks/dot-lock.js';
import { tryFlock } from '../../system/locks/kernel-locks.js';

export function tryMessageLock(directory: string, key: string): DotLock | 'busy' {
  const path = join(directory, `.${key}.flock`);
  for (;;) {
    const descriptor = openLockFile(path, directory);
    const result = tryFlock(descriptor, 'exclusive');
    const release = (): void => {
      rmSync(path, { force: true });
      closeSync(descriptor);
    };
    if (result === 'unavailable') {
      release();
      return dotLock(directory, key);
    }
    // The last holder removes the file, and a lock on a removed file keeps nobody out.
    const isCurrent = statSync(path, { throwIfNoEntry: false })?.ino === fstatSync(descriptor).ino;
    if (result === 'taken' && isCurrent) return { release };
    closeSync(descriptor);
    if (result === 'busy') return 'busy';
  }
}

function openLockFile(path: string, directory: string): number {
  try {
    return openSync(path, 'a', PRIVATE_FILE);
  } catch (error) {
    throw explain(error, `Cannot write in ${directory}`);
  }
}

function dotLock(directory: string, key: string): DotLock | 'busy' {
  const lock = tryDotLock(join(directory, `.${key}`));
  if (lock === 'unavailable') throw new MailError('permission', `Cannot make a lock in ${directory}`);
  return lock;
}
