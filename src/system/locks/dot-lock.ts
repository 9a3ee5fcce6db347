// FILE.lock, the one lock that every mail program knows. Ours holds `pid:host`, as Dovecot's does.
import { randomBytes } from 'node:crypto';
import { linkSync, lstatSync, lutimesSync, readFileSync, unlinkSync, writeFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { dirname, join } from 'node:path';
import { errorCode } from '../errors.js';
import { isProcessAlive } from './process-alive.js';

/** The age at which Alpine breaks a lock. */
const STALE_AFTER_MS = 5 * 60_000;
/** Dovecot breaks a lock that has not changed for two minutes. */
const TOUCH_EVERY_MS = 30_000;
/** More than any `pid:host`. */
const MAX_CONTENT_BYTES = 512;
/** Others must be able to read who holds it. */
const LOCK_MODE = 0o644;

export interface DotLock {
  release(): void;
}

export function dotLockPath(path: string): string {
  return `${path}.lock`;
}

/** Whether there is a lock that is not stale. */
export function isDotLocked(path: string): boolean {
  return inspect(dotLockPath(path)) === 'held';
}

/** `unavailable` when nobody holds it but it cannot be made, as in /var/mail. */
export function tryDotLock(path: string): DotLock | 'busy' | 'unavailable' {
  const lockPath = dotLockPath(path);
  const found = inspect(lockPath);
  if (found === 'held') return 'busy';
  if (found === 'stale' && !tryRemove(lockPath)) return 'unavailable';
  try {
    create(lockPath);
  } catch (error) {
    return errorCode(error) === 'EEXIST' ? 'busy' : 'unavailable';
  }
  const { ino } = lstatSync(lockPath);
  const timer = setInterval(() => touch(lockPath), TOUCH_EVERY_MS).unref();
  return {
    release: () => {
      clearInterval(timer);
      // Someone may have broken our lock while we were suspended, and taken their own.
      if (lstatSync(lockPath, { throwIfNoEntry: false })?.ino === ino) tryRemove(lockPath);
    },
  };
}

/** A link is atomic over NFS too, and means that the lock never exists without its owner's name. */
function create(lockPath: string): void {
  const temporary = join(dirname(lockPath), `.pinyon-lock-${randomBytes(6).toString('hex')}`);
  try {
    writeFileSync(temporary, `${process.pid}:${hostname()}`, { flag: 'wx', mode: LOCK_MODE });
    linkSync(temporary, lockPath);
  } catch (error) {
    if (errorCode(error) === 'EEXIST') throw error;
    // A full disk, or a file system without links, may still take an empty file.
    writeFileSync(lockPath, '', { flag: 'wx', mode: LOCK_MODE });
  } finally {
    tryRemove(temporary);
  }
}

function inspect(lockPath: string): 'absent' | 'held' | 'stale' {
  let found = false;
  try {
    const stats = lstatSync(lockPath);
    found = true;
    if (Date.now() - stats.mtimeMs > STALE_AFTER_MS) return 'stale';
    if (!stats.isFile() || stats.size > MAX_CONTENT_BYTES) return 'held';
    const [, processId, host] = /^(\d+):(.+)/.exec(readFileSync(lockPath, 'utf8')) ?? [];
    return host === hostname() && !isProcessAlive(Number(processId)) ? 'stale' : 'held';
  } catch {
    return found ? 'held' : 'absent';
  }
}

function tryRemove(path: string): boolean {
  try {
    unlinkSync(path);
    return true;
  } catch (error) {
    return errorCode(error) === 'ENOENT';
  }
}

function touch(lockPath: string): void {
  try {
    lutimesSync(lockPath, new Date(), new Date());
  } catch {
    // It was broken; the kernel locks still stand.
  }
}
