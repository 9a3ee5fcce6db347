import type { MessageSource, MimePart } from '../../message/mime-part.js';
import { bufferedMessage } from '../../message/stored-message.js';
import { Emitter } from '../../system/emitter.js';
import { MailError, throwIfCancelled } from '../../system/errors.js';
import type { FlagChange, Folder, FolderEvent, Summary } from '../contract.js';
import type { MailboxName } from '../mailbox-name.js';
import { indexOfUid } from '../uid-list.js';

/** Headers cost a round trip and never change, so this many bytes of them are kept. */
const MAX_KEPT_HEADER_BYTES = 32 * 1024 * 1024;

/** A summary without what can change. */
export type Row = Omit<Summary, 'flags'>;

/** A folder whose server hands over only headers and whole messages, and keeps no flags. */
export abstract class FetchedFolder implements Folder {
  abstract readonly uidValidity: number;
  abstract readonly permanentFlags: readonly string[];
  readonly wireLineEnds = true;
  readonly closed = new Emitter();
  protected list: Uint32Array = new Uint32Array();
  private readonly events = new Emitter<FolderEvent>();
  private readonly rows = new Map<number, Row>();
  private keptHeaderBytes = 0;
  /** Showing a message reads several of its parts, and it can only be fetched whole. */
  private lastRead: { readonly uid: number; readonly source: MessageSource } | null = null;
  private state: 'open' | 'stale' | 'closed' = 'open';

  constructor(
    readonly name: MailboxName,
    readonly readOnly: boolean,
    readonly readOnlyReason: string | null,
  ) {}

  abstract expunge(only?: readonly number[], signal?: AbortSignal): Promise<number[]>;
  abstract check(signal?: AbortSignal): Promise<void>;
  /** Leaves out those that are gone. */
  protected abstract fetchRows(uids: readonly number[], signal: AbortSignal | undefined): Promise<Row[]>;
  /** At least the part asked for, from the first byte of the message. Null if it is gone. */
  protected abstract fetch(uid: number, part: 'header' | 'all', signal?: AbortSignal): Promise<Buffer | null>;
  protected abstract flagsOf(uid: number): readonly string[];
  protected abstract holdChange(uid: number, change: FlagChange): void;
  protected abstract saveChanges(signal: AbortSignal | undefined): Promise<void>;

  async uids(signal?: AbortSignal): Promise<Uint32Array> {
    this.throwIfUnusable(signal);
    return this.list;
  }

  async summaries(uids: readonly number[], signal?: AbortSignal): Promise<Summary[]> {
    this.throwIfUnusable(signal);
    const found = new Map(uids.filter((uid) => this.has(uid)).map((uid) => [uid, this.rows.get(uid)]));
    const missing = [...found.keys()].filter((uid) => !found.get(uid)).sort((a, b) => a - b);
    for (const row of missing.length > 0 ? await this.fetchRows(missing, signal) : []) {
      found.set(row.uid, row);
      this.keep(row);
    }
    return uids.flatMap((uid) => {
      const row = found.get(uid);
      return row ? [{ ...row, flags: this.flagsOf(uid) }] : [];
    });
  }

  async flags(uids: readonly number[], signal?: AbortSignal): Promise<Map<number, readonly string[]>> {
    this.throwIfUnusable(signal);
    return new Map(uids.filter((uid) => this.has(uid)).map((uid) => [uid, this.flagsOf(uid)]));
  }

  async structure(uid: number, signal?: AbortSignal): Promise<MimePart> {
    return (await this.source(uid, 'all', signal)).structure(signal);
  }

  async *read(uid: number, section: string, signal?: AbortSignal): AsyncIterable<Buffer> {
    const source = await this.source(uid, section.toUpperCase() === 'HEADER' ? 'header' : 'all', signal);
    yield* source.read(section, signal);
  }

  async changeFlags(uids: readonly number[], change: FlagChange, signal?: AbortSignal): Promise<void> {
    this.throwIfUnwritable(signal);
    const present = uids.filter((uid) => this.has(uid));
    this.announcingFlags(present, () => present.forEach((uid) => this.holdChange(uid, change)));
  }

  async checkpoint(signal?: AbortSignal): Promise<void> {
    this.throwIfUnusable(signal);
    await this.saveChanges(signal);
  }

  onChange(listener: (event: FolderEvent) => void): () => void {
    return this.events.on(listener);
  }

  async close(): Promise<void> {
    const { state } = this;
    if (state === 'closed') return;
    this.state = 'closed';
    try {
      if (state === 'open') await this.saveChanges(undefined);
    } finally {
      this.closed.emit();
    }
  }

  protected has(uid: number): boolean {
    return indexOfUid(this.list, uid) !== -1;
  }

  /** Replaces the list of UIDs and tells of the difference. */
  protected setList(list: Uint32Array): void {
    const before = this.list;
    const removed = Array.from(before.filter((uid) => indexOfUid(list, uid) === -1));
    const added = Array.from(list.filter((uid) => indexOfUid(before, uid) === -1));
    this.list = list;
    if (removed.length > 0) this.events.emit({ type: 'removed', uids: removed });
    if (added.length > 0) this.events.emit({ type: 'added', uids: added });
  }

  /** Tells of those among `uids` whose flags `change` alters. */
  protected announcingFlags(uids: Iterable<number>, change: () => void): void {
    const before = Array.from(uids, (uid) => ({ uid, spelled: this.flagsOf(uid).join(' ') }));
    change();
    const flags = new Map<number, readonly string[]>();
    for (const { uid, spelled } of before) {
      const now = this.flagsOf(uid);
      if (now.join(' ') !== spelled) flags.set(uid, now);
    }
    if (flags.size > 0) this.events.emit({ type: 'flags', flags });
  }

  protected forgetRows(): void {
    this.rows.clear();
    this.keptHeaderBytes = 0;
  }

  protected goStale(): void {
    if (this.state === 'open') {
      this.state = 'stale';
      this.events.emit({ type: 'reset' });
    }
    this.throwIfUnusable(undefined);
  }

  protected throwIfUnusable(signal: AbortSignal | undefined): void {
    throwIfCancelled(signal);
    if (this.state === 'closed') throw new MailError('closed', `${this.name.text} has been closed`);
    if (this.state === 'stale') {
      throw new MailError('stale', `The messages in ${this.name.text} were renumbered; open it again`);
    }
  }

  protected throwIfUnwritable(signal: AbortSignal | undefined): void {
    this.throwIfUnusable(signal);
    if (this.readOnly) throw new MailError('read-only', `${this.name.text} is read-only`);
  }

  private keep(row: Row): void {
    if (this.keptHeaderBytes > MAX_KEPT_HEADER_BYTES) this.forgetRows();
    this.rows.set(row.uid, row);
    this.keptHeaderBytes += row.header.bytes.length;
  }

  private async source(uid: number, part: 'header' | 'all', signal?: AbortSignal): Promise<MessageSource> {
    this.throwIfUnusable(signal);
    if (this.has(uid) && this.lastRead?.uid === uid) return this.lastRead.source;
    const bytes = this.has(uid) ? await this.fetch(uid, part, signal) : null;
    if (!bytes) throw new MailError('not-found', `The message is no longer in ${this.name.text}`);
    const source = bufferedMessage(bytes);
    if (part === 'all') this.lastRead = { uid, source };
    return source;
  }
}

/** The open folders of one store. */
export class FolderSet {
  private readonly folders = new Set<FetchedFolder>();

  get isEmpty(): boolean {
    return this.folders.size === 0;
  }

  add(folder: FetchedFolder): void {
    this.folders.add(folder);
    folder.closed.on(() => this.folders.delete(folder));
  }

  /** Closes every folder, even when one fails, and then reports the first failure. */
  async close(): Promise<void> {
    const results = await Promise.allSettled(Array.from(this.folders, (folder) => folder.close()));
    const failure = results.find((result) => result.status === 'rejected');
    if (failure) throw failure.reason;
  }
}
