import { constants, fstatSync, statSync } from 'node:fs';
import { type FileHandle, open } from 'node:fs/promises';
import { setTimeout } from 'node:timers/promises';
import { MailError, throwIfCancelled } from '../errors.js';
import { type DotLock, dotLockPath, isDotLocked, tryDotLock } from './dot-lock.js';
import { type LockMode, tryFcntl, tryFlock } from './kernel-locks.js';

/** Most holders are done in a few milliseconds; the ceiling keeps ^C prompt. */
const FIRST_RETRY_MS = 2;
const LONGEST_RETRY_MS = 50;

export interface LockOptions {
  readonly mode: LockMode;
  readonly timeoutMs: number;
  readonly signal?: AbortSignal | undefined;
}

/**
 * Opens a file and runs `work` under fcntl, flock and the dot-lock. A reader waits for the dot-lock but makes
 * none. The locks are taken all or none and never waited on in the kernel, so no order of another program's can
 * deadlock with ours. They exclude other calls in this process too.
 */
export async function withLockedFile<Result>(
  path: string,
  { mode, timeoutMs, signal }: LockOptions,
  work: (handle: FileHandle) => Promise<Result>,
): Promise<Result> {
  const deadline = performance.now() + timeoutMs;
  for (let delay = FIRST_RETRY_MS; ; delay = Math.min(delay * 2, LONGEST_RETRY_MS)) {
    throwIfCancelled(signal);
    const handle = await open(path, mode === 'shared' ? constants.O_RDONLY : constants.O_RDWR);
    let lock: DotLock | string | undefined;
    try {
      lock = tryLocks(path, handle.fd, mode);
      if (typeof lock !== 'string' && isStillAt(path, handle.fd)) return await work(handle);
    } finally {
      if (typeof lock === 'object') lock.release();
      await handle.close();
    }
    if (typeof lock === 'string' && performance.now() > deadline) throw new MailError('locked', lock);
    // Uneven, so that two waiters do not keep meeting.
    await setTimeout(delay * (0.5 + Math.random() / 2));
  }
}

/** Gives what must be released beyond closing the file, or else what is in the way. */
function tryLocks(path: string, descriptor: number, mode: LockMode): DotLock | string {
  const kernelLocks = [tryFcntl(descriptor, mode), tryFlock(descriptor, mode)];
  if (kernelLocks.includes('busy')) return `${path} is locked by another program`;

  const dotLocked = `${path} is locked by another program: if none is running, remove ${dotLockPath(path)}`;
  const nothingMore = { release: (): void => undefined };
  if (mode === 'shared') return isDotLocked(path) ? dotLocked : nothingMore;
  const dotLock = tryDotLock(path);
  if (dotLock === 'busy') return dotLocked;
  if (dotLock !== 'unavailable') return dotLock;
  if (kernelLocks.includes('taken')) return nothingMore;
  throw new MailError(
    'unsupported',
    `Cannot lock ${path}: ${dotLockPath(path)} cannot be made, and fcntl and flock are not available`,
  );
}

/** The last holder may have replaced or removed the file after we opened it. */
function isStillAt(path: string, descriptor: number): boolean {
  return statSync(path, { bigint: true }).ino === fstatSync(descriptor, { bigint: true }).ino;
}
