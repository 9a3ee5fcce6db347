import { readFile, rm, stat, writeFile } from 'node:fs/promises';
import { hostname } from 'node:os';
import { setTimeout } from 'node:timers/promises';
import { errorCode, MailError, throwIfCancelled } from '../../system/errors.js';
import { unlessMissing } from '../local/files.js';

/** The age at which Dovecot, too, takes a lock to be abandoned. */
const STALE_AFTER_MS = 120_000;
/** These locks are held for milliseconds. */
const RETRY_MS = 20;

/** Works while holding `path.lock` in Dovecot's manner: a file made exclusively, which says `pid:host`. */
export async function withLockFile<Result>(
  path: string,
  options: { waitMs: number; signal: AbortSignal | undefined },
  work: () => Promise<Result>,
): Promise<Result> {
  const lock = `${path}.lock`;
  const deadline = performance.now() + options.waitMs;
  while (!(await take(lock))) {
    throwIfCancelled(options.signal);
    if (await isAbandoned(lock)) await rm(lock, { force: true });
    else if (performance.now() < deadline) await setTimeout(RETRY_MS);
    else throw new MailError('locked', `Cannot change ${path}: another program has locked it`);
  }
  try {
    return await work();
  } finally {
    await rm(lock, { force: true });
  }
}

async function take(lock: string): Promise<boolean> {
  try {
    await writeFile(lock, `${process.pid}:${hostname()}`, { flag: 'wx' });
    return true;
  } catch (error) {
    if (errorCode(error) === 'EEXIST') return false;
    // A full disk fails the write after the file is made.
    if (error instanceof Error && 'syscall' in error && error.syscall === 'write')
      await rm(lock, { force: true });
    throw error;
  }
}

async function isAbandoned(lock: string): Promise<boolean> {
  const before = await unlessMissing(stat(lock));
  if (!before) return false;
  const [, pid, host] = /^(\d+):(.*)/.exec(await readFile(lock, 'latin1').catch(() => '')) ?? [];
  const ownerDied = host === hostname() && !isRunning(Number(pid));
  if (!ownerDied && Date.now() - before.mtimeMs < STALE_AFTER_MS) return false;
  // Its owner may have left in good order, and another taken the lock, while we looked.
  return (await unlessMissing(stat(lock)))?.ctimeMs === before.ctimeMs;
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return errorCode(error) !== 'ESRCH';
  }
}
