import { cancelled, throwIfCancelled } from './errors.js';

/** Runs work one piece at a time, in the order it came. */
export class Turns {
  private last: Promise<unknown> = Promise.resolve();

  /** On an abort the caller is let go at once, but work that has begun keeps its turn until it ends. */
  take<Result>(work: () => Promise<Result>, signal?: AbortSignal): Promise<Result> {
    const result = this.last.then(() => {
      throwIfCancelled(signal);
      return work();
    });
    this.last = result.catch(() => {});
    return untilAborted(result, signal);
  }
}

export function untilAborted<Result>(
  work: Promise<Result>,
  signal: AbortSignal | undefined,
): Promise<Result> {
  if (!signal) return work;
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(cancelled());
    signal.addEventListener('abort', abort, { once: true });
    if (signal.aborted) abort();
    work.finally(() => signal.removeEventListener('abort', abort)).then(resolve, reject);
  });
}
