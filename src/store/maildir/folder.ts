import { open } from 'node:fs/promises';
import { join } from 'node:path';
import { Header } from '../../message/header.js';
import type { MessageSource, MimePart } from '../../message/mime-part.js';
import { storedMessage } from '../../message/stored-message.js';
import { syncDirectory } from '../../system/durable-write.js';
import { errorCode, explain, MailError, throwIfCancelled } from '../../system/errors.js';
import { Slices } from '../../system/slices.js';
import type { FlagChange, FolderEvent, Summary } from '../contract.js';
import { DELETED } from '../flags.js';
import { isMissing, unlessMissing } from '../local/files.js';
import type { LocalFolder, LocalPlace } from '../local/format.js';
import type { MailboxName } from '../mailbox-name.js';
import { deliveryOrder, keyOf, wireSizeOf } from './file-name.js';
import { provideLetters } from './keywords.js';
import { makeSubdirectories } from './layout.js';
import { type FileSummary, READ_MODE, readChunks, summariseFile } from './message-file.js';
import type { MessageIndex } from './message-index.js';

/** How often to look for a file that others keep renaming, before giving up. */
const MAX_PURSUITS = 8;

export class MaildirFolder implements LocalFolder {
  readonly name: MailboxName;
  readonly uidValidity: number;
  readonly wireLineEnds: boolean = false;
  /** Sizes that took reading the whole file to learn. */
  private readonly countedSizes = new Map<number, number>();
  private lastInLine: Promise<unknown> = Promise.resolve();
  private needsSync: boolean = false;
  private isClosed: boolean = false;

  constructor(
    private readonly place: LocalPlace,
    private readonly index: MessageIndex,
    readonly readOnly: boolean,
    readonly readOnlyReason: string | null,
  ) {
    this.name = place.name;
    this.uidValidity = index.snapshot.uidValidity;
  }

  get uidNext(): number {
    return this.index.snapshot.uidNext;
  }

  get permanentFlags(): readonly string[] {
    if (this.readOnly) return [];
    const { flags, freeLetters } = this.index.snapshot.letters;
    return freeLetters.length > 0 ? [...flags, '\\*'] : flags;
  }

  uids(signal?: AbortSignal): Promise<Uint32Array> {
    return this.attempt('read', signal, () => Promise.resolve(this.index.snapshot.uids));
  }

  flags(uids: readonly number[], signal?: AbortSignal): Promise<Map<number, readonly string[]>> {
    return this.attempt('read', signal, async () => {
      const slices = new Slices(signal);
      const found = new Map<number, readonly string[]>();
      for (const uid of uids) {
        const flags = this.index.flagsOf(uid);
        if (flags) found.set(uid, flags);
        if (slices.due) await slices.pause();
      }
      return found;
    });
  }

  summaries(uids: readonly number[], signal?: AbortSignal): Promise<Summary[]> {
    return this.attempt('read', signal, async () => {
      const slices = new Slices(signal);
      const summaries: Summary[] = [];
      for (const uid of uids) {
        const facts = await this.withFile(uid, signal, (file) => this.summarise(uid, file, slices)).catch(
          (error: unknown) => this.unreadableSummary(uid, error),
        );
        const flags = this.index.flagsOf(uid);
        if (facts && flags) summaries.push({ uid, flags, ...facts });
      }
      return summaries;
    });
  }

  structure(uid: number, signal?: AbortSignal): Promise<MimePart> {
    return this.attempt('read a message in', signal, () => this.sourceOf(uid).structure(signal));
  }

  async *read(uid: number, section: string, signal?: AbortSignal): AsyncIterable<Buffer> {
    this.throwIfUnusable(signal);
    try {
      yield* this.sourceOf(uid).read(section, signal);
    } catch (error) {
      throw explain(error, `Cannot read a message in ${this.name.text}`);
    }
  }

  changeFlags(uids: readonly number[], change: FlagChange, signal?: AbortSignal): Promise<void> {
    return this.change(signal, async () => {
      await makeSubdirectories(this.place.path);
      const wanted = 'set' in change ? change.set : (change.add ?? []);
      const letters = await provideLetters(this.place, wanted, signal);
      // Letters that are new to us may already be on other messages.
      if (letters.text !== this.index.snapshot.letters.text) await this.index.rescan(signal);
      let moved = await this.renameFiles(uids, change, signal);
      for (let pursuit = 0; moved.length > 0; pursuit++) {
        if (pursuit === MAX_PURSUITS) throw this.keepsMoving();
        await this.index.rescan(signal);
        moved = await this.renameFiles(moved, change, signal);
      }
    });
  }

  expunge(only?: readonly number[], signal?: AbortSignal): Promise<number[]> {
    return this.change(signal, async () => {
      await this.index.refresh(signal);
      const removed: number[] = [];
      let pending = only ?? Array.from(this.index.snapshot.uids);
      for (let pursuit = 0; pending.length > 0; pursuit++) {
        if (pursuit === MAX_PURSUITS) throw this.keepsMoving();
        pending = await this.removeFiles(pending, removed, signal);
      }
      await this.sync();
      return removed.sort((a, b) => a - b);
    });
  }

  checkpoint(signal?: AbortSignal): Promise<void> {
    return this.attempt('save', signal, () => this.inTurn(() => this.sync()));
  }

  check(signal?: AbortSignal): Promise<void> {
    return this.attempt('check', signal, () => this.inTurn(() => this.index.refresh(signal)));
  }

  onChange(listener: (event: FolderEvent) => void): () => void {
    return this.index.events.on(listener);
  }

  async close(): Promise<void> {
    this.isClosed = true;
    await this.lastInLine;
    await this.sync().catch((error: unknown) => {
      throw explain(error, `Cannot save ${this.name.text}`);
    });
  }

  private throwIfUnusable(signal: AbortSignal | undefined): void {
    throwIfCancelled(signal);
    if (this.isClosed) throw new MailError('closed', `${this.name.text} is closed`);
    this.index.throwIfStale();
  }

  private async attempt<Result>(
    verb: string,
    signal: AbortSignal | undefined,
    work: () => Promise<Result>,
  ): Promise<Result> {
    this.throwIfUnusable(signal);
    try {
      return await work();
    } catch (error) {
      throw explain(error, `Cannot ${verb} ${this.name.text}`);
    }
  }

  private inTurn<Result>(work: () => Promise<Result>): Promise<Result> {
    const result = this.lastInLine.then(() => {
      this.index.throwIfStale();
      return work();
    });
    this.lastInLine = result.catch(() => undefined);
    return result;
  }

  private change<Result>(signal: AbortSignal | undefined, work: () => Promise<Result>): Promise<Result> {
    return this.attempt('change', signal, () => {
      if (this.readOnly) throw new MailError('read-only', `Cannot change ${this.name.text}: it is read-only`);
      return this.inTurn(work);
    });
  }

  private keepsMoving(): MailError {
    return new MailError('locked', `Another program keeps renaming the messages in ${this.name.text}`);
  }

  /** Follows the message if others have renamed its file. Null if it is gone. */
  private async withFile<Result>(
    uid: number,
    signal: AbortSignal | undefined,
    use: (file: string) => Promise<Result>,
  ): Promise<Result | null> {
    for (let pursuit = 0; ; pursuit++) {
      const file = this.index.fileOf(uid);
      if (file === undefined) return null;
      try {
        return await use(file);
      } catch (error) {
        if (!isMissing(error) || pursuit === MAX_PURSUITS) throw error;
      }
      await this.inTurn(async () => {
        if (this.index.fileOf(uid) === file) await this.index.refresh(signal);
      });
    }
  }

  private async summarise(uid: number, file: string, slices: Slices): Promise<FileSummary> {
    const knownSize = wireSizeOf(file) ?? this.countedSizes.get(uid) ?? null;
    const summary = await summariseFile(this.index.pathOf(file), knownSize, slices);
    if (knownSize === null) this.countedSizes.set(uid, summary.size);
    return summary;
  }

  /** One bad file must not hide the rest: it gets a blank row, and reading it tells why. */
  private unreadableSummary(uid: number, error: unknown): FileSummary {
    if (!['ENOENT', 'EACCES', 'EISDIR', 'ELOOP'].includes(errorCode(error) ?? '')) throw error;
    const { seconds } = deliveryOrder(keyOf(this.index.fileOf(uid) ?? ''));
    const received = new Date(Math.min(seconds * 1000, Date.now()));
    return { size: 0, received, header: new Header(Buffer.alloc(0)) };
  }

  private sourceOf(uid: number): MessageSource {
    return storedMessage((signal) => this.chunksOf(uid, signal));
  }

  private async *chunksOf(uid: number, signal: AbortSignal | undefined): AsyncIterable<Buffer> {
    const handle = await this.withFile(uid, signal, (file) => open(this.index.pathOf(file), READ_MODE));
    if (!handle) throw new MailError('not-found', `That message is no longer in ${this.name.text}`);
    yield* readChunks(handle, signal);
  }

  /** Gives the UIDs whose files were not where they had been. */
  private async renameFiles(
    uids: readonly number[],
    change: FlagChange,
    signal?: AbortSignal,
  ): Promise<number[]> {
    const slices = new Slices(signal);
    const flags = new Map<number, readonly string[]>();
    const moved: number[] = [];
    try {
      for (const uid of uids) {
        try {
          if (this.index.changeFlags(uid, change)) flags.set(uid, this.index.flagsOf(uid) ?? []);
        } catch (error) {
          if (!isMissing(error)) throw error;
          moved.push(uid);
        }
        if (slices.due) await slices.pause();
      }
    } finally {
      this.needsSync ||= flags.size > 0;
      if (flags.size > 0) this.index.events.emit({ type: 'flags', flags });
    }
    return moved;
  }

  /** Likewise, and adds to `removed`. */
  private async removeFiles(
    uids: readonly number[],
    removed: number[],
    signal?: AbortSignal,
  ): Promise<number[]> {
    const slices = new Slices(signal);
    const moved: number[] = [];
    let anyDeleted = false;
    try {
      for (const uid of uids) {
        if (slices.due) await slices.pause();
        if (!this.index.flagsOf(uid)?.includes(DELETED)) continue;
        anyDeleted = this.needsSync = true;
        (this.index.remove(this.index.fileOf(uid) ?? '') ? removed : moved).push(uid);
      }
    } finally {
      // Even when cancelled, what is already gone must be told.
      if (anyDeleted) await this.index.rescan(undefined);
    }
    return moved;
  }

  private async sync(): Promise<void> {
    if (!this.needsSync) return;
    for (const directory of ['cur', 'new'])
      await unlessMissing(syncDirectory(join(this.place.path, directory)));
    this.needsSync = false;
  }
}
