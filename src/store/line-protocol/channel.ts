import { MailError, throwIfCancelled } from '../../system/errors.js';
import type { DriverContext } from '../contract.js';
import { Turns } from '../../system/turns.js';
import { type LineConnection, LinkLost } from './connection.js';

/** A command cannot be called back. One that is cancelled gets this long before the link is cut to be rid of it. */
const CANCEL_GRACE_MS = 1000;

export interface Session {
  readonly connection: LineConnection;
  /** The commands that end it politely. */
  readonly farewell: readonly string[];
}

/** The session was ended on purpose because the work needs another, so this does not count as a failed try. */
export class NewSessionNeeded extends Error {}

/** Must be safe to run again: it is, on a new session, if the link is lost. */
export type Work<Link, Result> = (session: Link, isRepeat: boolean) => Promise<Result>;

/** A place for one session, which it makes again whenever it is lost. Work takes turns on it. */
export class Channel<Link extends Session> {
  private session: Link | null = null;
  private isWorking = false;
  private readonly turns = new Turns();
  private readonly lifetime = new AbortController();
  private tasksBegun = 0;
  /** Work that was already waiting when connecting failed fails with it, instead of each waiting in turn. */
  private outage: { readonly error: unknown; readonly lastTask: number } | null = null;

  constructor(
    private readonly context: DriverContext,
    private readonly connect: (signal: AbortSignal) => Promise<Link>,
  ) {}

  /** `isOutdated` is asked of a session that is already there, which it can have replaced first. */
  run<Result>(
    work: Work<Link, Result>,
    signal: AbortSignal | undefined,
    isOutdated?: (session: Link) => boolean,
  ): Promise<Result> {
    const task = ++this.tasksBegun;
    return this.turns.take(async () => {
      if (this.session && isOutdated?.(this.session)) await this.endSession();
      for (let isRepeat = false; ;) {
        const session = await this.liveSession(task, signal);
        try {
          return await this.perform(session, () => work(session, isRepeat), signal);
        } catch (error) {
          this.throwIfClosed();
          throwIfCancelled(signal);
          if (error instanceof NewSessionNeeded) continue;
          if (!(error instanceof LinkLost) || isRepeat) throw error;
          this.context.log?.(error.message);
          isRepeat = true;
        }
      }
    }, signal);
  }

  /** Ends the session after the work in hand. Later work starts another. */
  release(): void {
    void this.turns.take(() => this.endSession());
  }

  async close(): Promise<void> {
    this.lifetime.abort();
    // A goodbye in the middle of other work could confirm half of it.
    if (this.isWorking) this.session?.connection.destroy();
    await this.turns.take(() => this.endSession());
  }

  private async perform<Result>(
    { connection }: Link,
    work: () => Promise<Result>,
    signal: AbortSignal | undefined,
  ): Promise<Result> {
    this.throwIfClosed();
    throwIfCancelled(signal);
    let grace: NodeJS.Timeout | undefined;
    const abandon = (): void => void (grace = setTimeout(() => connection.destroy(), CANCEL_GRACE_MS));
    signal?.addEventListener('abort', abandon, { once: true });
    this.isWorking = true;
    try {
      return await work();
    } finally {
      this.isWorking = false;
      clearTimeout(grace);
      signal?.removeEventListener('abort', abandon);
    }
  }

  private async liveSession(task: number, signal: AbortSignal | undefined): Promise<Link> {
    this.throwIfClosed();
    if (this.session?.connection.isOpen) return this.session;
    if (this.outage && task <= this.outage.lastTask) throw this.outage.error;
    try {
      this.session = await this.connect(AbortSignal.any([this.lifetime.signal, ...(signal ? [signal] : [])]));
    } catch (error) {
      this.throwIfClosed();
      if (!signal?.aborted) this.outage = { error, lastTask: this.tasksBegun };
      throw error;
    }
    const { label, isEncrypted } = this.session.connection;
    this.context.log?.(`Connected to ${label} ${isEncrypted ? 'with' : 'without'} TLS`);
    return this.session;
  }

  private async endSession(): Promise<void> {
    const { session } = this;
    this.session = null;
    await session?.connection.close(session.farewell);
  }

  private throwIfClosed(): void {
    if (this.lifetime.signal.aborted) throw new MailError('closed', 'The account has been closed');
  }
}
