/** Quicker work than this needs no comment. */
const QUIET_MS = 400;
const SPINNER_MS = 200;
const SPINNER = '|/-\\';

/** Work that the user is waiting for, and can stop. */
export class Task {
  private readonly stopper = new AbortController();
  private readonly started: number = performance.now();
  private readonly ticker: NodeJS.Timeout;

  constructor(
    private readonly label: string,
    onTick: () => void,
  ) {
    this.ticker = setInterval(onTick, SPINNER_MS);
  }

  get signal(): AbortSignal {
    return this.stopper.signal;
  }

  get progress(): string | null {
    const elapsed = performance.now() - this.started;
    if (elapsed < QUIET_MS) return null;
    return `${this.label} ${SPINNER[Math.floor(elapsed / SPINNER_MS) % SPINNER.length]}`;
  }

  cancel(): void {
    this.stopper.abort();
  }

  finish(): void {
    clearInterval(this.ticker);
  }
}
