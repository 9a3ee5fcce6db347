import { Header, headerLength } from '../message/header.js';
import { crlfSize } from '../message/line-ends.js';
import type { MessageSource, MimePart } from '../message/mime-part.js';
import { bufferedMessage } from '../message/stored-message.js';
import type { FlagChange, Folder, FolderEvent, Summary } from '../store/contract.js';
import { applyFlagChange, DELETED, hasFlag, SYSTEM_FLAGS } from '../store/flags.js';
import { Turns } from '../system/turns.js';
import { ifDifferent } from '../store/local/differences.js';
import type { MailboxName } from '../store/mailbox-name.js';
import { requireWritable } from '../store/transfer.js';
import { Emitter } from '../system/emitter.js';
import { attempting, MailError, throwIfCancelled } from '../system/errors.js';
import { checkedDate, checkedWholeNumber, toBuffer } from './arguments.js';
import type { DriverFolder } from './driver.js';

type Known = Pick<Summary, 'flags' | 'received'>;

/** The whole of the contract, from the few calls that an application's driver has. */
export class CustomFolder implements Folder {
  readonly uidValidity: number;
  readonly readOnly: boolean;
  readonly readOnlyReason: string | null;
  readonly permanentFlags: readonly string[];
  readonly wireLineEnds: boolean = false;
  private known = new Map<number, Known>();
  private order: Uint32Array = new Uint32Array();
  private readonly events = new Emitter<FolderEvent>();
  /** One change at a time, or two would each start from the same flags. */
  private readonly turns = new Turns();
  private ending: MailError | null = null;

  constructor(
    readonly name: MailboxName,
    private readonly source: DriverFolder,
    readOnly: boolean,
    private readonly onClose: () => unknown,
  ) {
    this.uidValidity = source.uidValidity ?? 1;
    this.readOnly = readOnly || !source.setFlags;
    this.readOnlyReason = source.setFlags
      ? null
      : `${name.text} is read-only: its driver cannot change messages`;
    this.permanentFlags = this.readOnly ? [] : [...SYSTEM_FLAGS, '\\*'];
  }

  uids(signal?: AbortSignal): Promise<Uint32Array> {
    return this.run('read', signal, async () => this.order);
  }

  flags(uids: readonly number[], signal?: AbortSignal): Promise<Map<number, readonly string[]>> {
    return this.run(
      'read',
      signal,
      async () => new Map(this.present(uids).map(([uid, { flags }]) => [uid, flags])),
    );
  }

  summaries(uids: readonly number[], signal?: AbortSignal): Promise<Summary[]> {
    return this.run('read', signal, async () => {
      const summaries: Summary[] = [];
      for (const [uid, known] of this.present(uids)) {
        const content = await this.contentOf(uid, signal);
        if (!content) continue;
        const length = headerLength(content);
        // A copy, so that the body is not kept in memory with it.
        const header = new Header(length === -1 ? content : Buffer.from(content.subarray(0, length)));
        summaries.push({ uid, ...known, size: crlfSize(content), header });
      }
      return summaries;
    });
  }

  async structure(uid: number, signal?: AbortSignal): Promise<MimePart> {
    return (await this.message(uid, signal)).structure(signal);
  }

  async *read(uid: number, section: string, signal?: AbortSignal): AsyncIterable<Buffer> {
    yield* (await this.message(uid, signal)).read(section, signal);
  }

  changeFlags(uids: readonly number[], change: FlagChange, signal?: AbortSignal): Promise<void> {
    return this.change(signal, async () => {
      for (const [uid, { flags }] of this.present(uids)) {
        throwIfCancelled(signal);
        await this.source.setFlags?.(uid, applyFlagChange(flags, change));
      }
    });
  }

  expunge(only?: readonly number[], signal?: AbortSignal): Promise<number[]> {
    return this.change(signal, async () => {
      const removed: number[] = [];
      for (const [uid, { flags }] of this.present(new Set(only ?? this.order))) {
        if (!hasFlag(flags, DELETED)) continue;
        if (!this.source.removeMessage) throw unsupported(`Cannot expunge ${this.name.text}`);
        throwIfCancelled(signal);
        await this.source.removeMessage(uid);
        removed.push(uid);
      }
      return removed;
    });
  }

  /** Each change was handed to the driver as it was made. */
  checkpoint(signal?: AbortSignal): Promise<void> {
    return this.turns.take(() => this.run('save', signal, async () => {}), signal);
  }

  check(signal?: AbortSignal): Promise<void> {
    return this.turns.take(() => this.run('check', signal, () => this.refresh()), signal);
  }

  onChange(listener: (event: FolderEvent) => void): () => void {
    return this.events.on(listener);
  }

  close(): Promise<void> {
    return this.turns.take(async () => {
      if (this.ending?.code === 'closed') return;
      this.ending = new MailError('closed', `Folder ${this.name.text} has been closed`);
      this.onClose();
      await attempting(`Cannot close ${this.name.text}`, undefined, async () => this.source.close?.());
    });
  }

  private run<Result>(
    verb: string,
    signal: AbortSignal | undefined,
    work: () => Promise<Result>,
  ): Promise<Result> {
    return attempting(`Cannot ${verb} ${this.name.text}`, signal, () => {
      this.requireCurrent();
      return work();
    });
  }

  private change<Result>(signal: AbortSignal | undefined, work: () => Promise<Result>): Promise<Result> {
    const fromFreshState = async (): Promise<Result> => {
      requireWritable(this);
      await this.refresh();
      try {
        return await work();
      } finally {
        await this.refresh();
      }
    };
    return this.turns.take(() => this.run('change', signal, fromFreshState), signal);
  }

  private requireCurrent(): void {
    if (!this.ending && (this.source.uidValidity ?? 1) !== this.uidValidity) {
      this.ending = new MailError('stale', `Folder ${this.name.text} was renumbered: open it again`);
      this.events.emit({ type: 'reset' });
    }
    if (this.ending) throw this.ending;
  }

  private async refresh(): Promise<void> {
    const [before, orderBefore] = [this.known, this.order];
    const now = new Map<number, Known>();
    for (const { uid, flags = [], received } of await this.source.messages()) {
      now.set(checkedWholeNumber(`A UID in ${this.name.text}`, uid), {
        flags: [...flags],
        received: checkedDate(received),
      });
    }
    this.requireCurrent();
    this.known = now;
    this.order = Uint32Array.from(now.keys()).sort();

    const removed = Array.from(orderBefore.filter((uid) => !now.has(uid)));
    const added = Array.from(this.order.filter((uid) => !before.has(uid)));
    const changed = [...now].filter(([uid, { flags }]) =>
      ifDifferent(before.get(uid)?.flags ?? flags, flags),
    );
    if (removed.length > 0) this.events.emit({ type: 'removed', uids: removed });
    if (added.length > 0) this.events.emit({ type: 'added', uids: added });
    if (changed.length > 0)
      this.events.emit({ type: 'flags', flags: new Map(changed.map(([uid, { flags }]) => [uid, flags])) });
  }

  private present(uids: Iterable<number>): [number, Known][] {
    return Array.from(uids).flatMap((uid): [number, Known][] => {
      const known = this.known.get(uid);
      return known ? [[uid, known]] : [];
    });
  }

  private async contentOf(uid: number, signal: AbortSignal | undefined): Promise<Buffer | null> {
    throwIfCancelled(signal);
    const content = this.known.has(uid) ? ((await this.source.read(uid)) ?? null) : null;
    return content === null ? null : toBuffer(content);
  }

  private message(uid: number, signal: AbortSignal | undefined): Promise<MessageSource> {
    return this.run('read', signal, async () => {
      const content = await this.contentOf(uid, signal);
      if (content) return bufferedMessage(content);
      throw new MailError('not-found', `The message is no longer in ${this.name.text}`);
    });
  }
}

export function unsupported(attempt: string): MailError {
  return new MailError('unsupported', `${attempt}: its driver does not offer that`);
}
