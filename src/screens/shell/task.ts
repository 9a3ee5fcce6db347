import { shareDone } from '../../system/progress.js';
import type { Progress } from './progress-bar.js';

/** Quicker work than this needs no comment. */
const QUIET_MS = 400;
const TICK_MS = 100;

/** Work that is under way. Once it has proved slow it ticks, so that its progress can be shown. */
export class Task {
  private readonly stopper = new AbortController();
  private ticks: number = 0;
  private timer: NodeJS.Timeout;

  constructor(
    private readonly label: string,
    onTick: () => void,
  ) {
    const tick = (): void => {
      this.ticks++;
      this.timer = setTimeout(tick, TICK_MS);
      onTick();
    };
    this.timer = setTimeout(tick, QUIET_MS);
  }

  get signal(): AbortSignal {
    return this.stopper.signal;
  }

  /** Null while the work still counts as quick. */
  get progress(): Progress | null {
    const { label, ticks, signal } = this;
    return ticks === 0 ? null : { label, ticks, share: shareDone(signal) };
  }

  cancel(): void {
    this.stopper.abort();
  }

  finish(): void {
    clearTimeout(this.timer);
  }
}
