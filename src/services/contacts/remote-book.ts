import { createHash } from 'node:crypto';
import { mkdir, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { BookStorage } from '../../contacts/book-storage.js';
import type { MailboxName } from '../../store/mailbox-name.js';
import { RemoteData, type RemoteDataOptions } from '../../store/remote-data.js';
import type { Stores } from '../../store/stores.js';
import { PRIVATE_DIRECTORY, replaceFile } from '../../system/durable-write.js';
import { MailError } from '../../system/errors.js';
import { untilAborted } from '../../system/turns.js';

/** One answer from the server, or one failure, does for all the fields of a message. */
const ANSWER_LASTS_MS = 5000;
/** A server that is merely slow is not waited for if it answered this recently. Alpine checks as often. */
const COPY_LASTS_MS = 5 * 60 * 1000;

interface Question {
  readonly answer: Promise<unknown>;
  readonly askedAt: number;
  answeredAt: number | null;
}

export function remoteBookData(
  stores: Stores,
  folder: MailboxName,
  options: Pick<RemoteDataOptions, 'history' | 'warn'>,
): RemoteData {
  return new RemoteData(stores, folder, { ...options, field: 'x-pine-addrbook', noun: 'address book' });
}

/** A book on an IMAP server. A copy on this machine answers at once, and when the server is down. */
export class RemoteBook implements BookStorage {
  readonly isRemote: boolean = true;
  private readonly copyPath: string;
  private known: Promise<Buffer> | undefined;
  private question: Question | undefined;
  private saves: number = 0;
  private readAt: number = -Infinity;

  constructor(
    readonly name: string,
    private readonly data: RemoteData,
    private readonly cacheDirectory: string,
  ) {
    this.copyPath = join(cacheDirectory, createHash('sha256').update(name).digest('hex'));
  }

  async read(signal?: AbortSignal): Promise<Buffer> {
    const { saves } = this;
    const bytes = await this.data.read(signal).catch((error: unknown) => {
      this.readAt = -Infinity;
      throw error;
    });
    this.readAt = performance.now();
    // A save that was made meanwhile is the newer.
    if (saves === this.saves) await this.remember(bytes);
    return this.readKnown();
  }

  readKnown(): Promise<Buffer> {
    return (this.known ??= readFile(this.copyPath).catch(() => Buffer.alloc(0)));
  }

  /** The wait counts from when the server was asked, so that one that is silent costs it only once. */
  async catchUp(waitMs: number, signal?: AbortSignal): Promise<void> {
    const { answer, askedAt } = this.ask();
    let timer: NodeJS.Timeout | undefined;
    const patience = new Promise<void>((resolve, reject) => {
      const giveUp = (): void =>
        performance.now() - this.readAt < COPY_LASTS_MS
          ? resolve()
          : reject(new MailError('timeout', 'Its server has not answered yet: try again'));
      if (waitMs !== Infinity) timer = setTimeout(giveUp, Math.max(0, askedAt + waitMs - performance.now()));
    });
    await untilAborted(Promise.race([answer, patience]), signal).finally(() => clearTimeout(timer));
  }

  async change(edit: (bytes: Buffer) => Promise<Buffer>, signal?: AbortSignal): Promise<void> {
    const keep = (bytes: Buffer): Promise<void> => {
      this.saves++;
      return this.remember(bytes);
    };
    // What the server holds is kept first: if the edit is refused, the user needs to see why.
    await keep(await this.data.change((bytes) => keep(bytes).then(() => edit(bytes)), signal));
  }

  private ask(): Question {
    const now = performance.now();
    if (this.question && now - (this.question.answeredAt ?? now) < ANSWER_LASTS_MS) return this.question;
    const answer = this.read().finally(() => (question.answeredAt = performance.now()));
    const question: Question = { answer, askedAt: now, answeredAt: null };
    return (this.question = question);
  }

  private async remember(bytes: Buffer): Promise<void> {
    const before = this.readKnown();
    this.known = Promise.resolve(bytes);
    if (bytes.equals(await before)) return;
    try {
      await mkdir(this.cacheDirectory, { recursive: true, mode: PRIVATE_DIRECTORY });
      await replaceFile(this.copyPath, bytes);
    } catch {
      // The book is safe on its server, and works without the copy.
    }
  }
}
