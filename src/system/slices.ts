import { setImmediate } from 'node:timers/promises';
import { throwIfCancelled } from './errors.js';

/** Half a frame at 60 Hz, so a key pressed during long work is still painted in time. */
const SLICE_MS = 8;

/** Cuts a long loop into slices: `if (slices.due) await slices.pause()` lets keys in and honours ^C. */
export class Slices {
  private started: number = performance.now();

  constructor(private readonly signal: AbortSignal | undefined) {}

  get due(): boolean {
    return performance.now() - this.started > SLICE_MS;
  }

  async pause(): Promise<void> {
    await setImmediate();
    throwIfCancelled(this.signal);
    this.started = performance.now();
  }
}
