// Many programs may have an mbx open for writing. Each holds a shared flock on it all the while, and takes turns
// with the others through Alpine's lock in /tmp to scan it or change it. There is no dot-lock.
import { closeSync, constants, fchmodSync, fstatSync, lstatSync, openSync, unlinkSync } from 'node:fs';
import { errorCode, explain, MailError } from '../errors.js';
import { alpineLockPath } from './alpine-lock.js';
import { hasKernelLocks, type LockMode, tryFcntl, tryFlock } from './kernel-locks.js';
import { type HeldLock, NOTHING_TO_RELEASE } from './locked-file.js';

/** Everyone who shares the folder must be able to open its lock. */
const LOCK_MODE = 0o666;
const OPEN_FLAGS = constants.O_RDWR | constants.O_NOFOLLOW | constants.O_NONBLOCK;

/** A reader goes on where the lock cannot be had at all, since it notices a change by the file's times. */
export function tryMbxTurn(path: string, descriptor: number, mode: LockMode): HeldLock | string {
  const lockPath = alpineLockPath(fstatSync(descriptor, { bigint: true }));
  try {
    return tryTurn(lockPath) ?? `${path} is locked by another program`;
  } catch (error) {
    if (mode === 'shared') return NOTHING_TO_RELEASE;
    const { message } = explain(error, lockPath);
    throw new MailError('unsupported', `Cannot lock ${path}: ${message}`, { cause: error });
  }
}

/** To be asked during a turn, on a descriptor open for writing. Once true, it stays so until that is closed. */
export function claimMbxAlone(descriptor: number): boolean {
  // Some builds of Alpine stand fcntl in for flock.
  return tryFlock(descriptor, 'exclusive') === 'taken' && tryFcntl(descriptor, 'exclusive') !== 'busy';
}

function tryTurn(lockPath: string): HeldLock | null {
  if (!hasKernelLocks()) throw noFlock();
  const descriptor = openLock(lockPath);
  if (descriptor === null) return null;
  let isHeld = false;
  try {
    const flock = tryFlock(descriptor, 'exclusive');
    if (flock === 'unavailable') throw noFlock();
    // The last holder removes the name, so by now it may mean another file.
    isHeld =
      flock === 'taken' &&
      tryFcntl(descriptor, 'exclusive') !== 'busy' &&
      lstatSync(lockPath, { throwIfNoEntry: false })?.ino === fstatSync(descriptor).ino;
  } finally {
    if (!isHeld) closeSync(descriptor);
  }
  const release = (): void => {
    tryUnlink(lockPath);
    closeSync(descriptor);
  };
  return isHeld ? { release } : null;
}

function noFlock(): MailError {
  return new MailError('unsupported', 'flock is not available');
}

/** Null if someone else made it meanwhile. In /tmp, O_CREAT is refused for a file that is another user's. */
function openLock(lockPath: string): number | null {
  try {
    return openSync(lockPath, OPEN_FLAGS);
  } catch (error) {
    if (errorCode(error) !== 'ENOENT') throw error;
  }
  try {
    const descriptor = openSync(lockPath, OPEN_FLAGS | constants.O_CREAT | constants.O_EXCL, LOCK_MODE);
    fchmodSync(descriptor, LOCK_MODE);
    return descriptor;
  } catch (error) {
    if (errorCode(error) === 'EEXIST') return null;
    throw error;
  }
}

function tryUnlink(lockPath: string): void {
  try {
    unlinkSync(lockPath);
  } catch {
    // It is another user's, and unlocked it is in no one's way.
  }
}
