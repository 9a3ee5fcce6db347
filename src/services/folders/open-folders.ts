import type { Settings } from '../../config/settings.js';
import { parseSortOrder, type SortOrder } from '../../config/sort-order.js';
import type { Folder, FolderEvent, Summary } from '../../store/contract.js';
import { hasFlag, SEEN } from '../../store/flags.js';
import type { MailboxName } from '../../store/mailbox-name.js';
import type { Stores } from '../../store/stores.js';
import { withFolder } from '../../store/with-folder.js';
import { Emitter } from '../../system/emitter.js';
import { type FolderNames, isSameFolder, type NamedFolder } from './folder-names.js';
import { OpenFolder } from './open-folder.js';

export type FolderNews =
  | { readonly type: 'changed' }
  | { readonly type: 'new-mail'; readonly label: string; readonly count: number; readonly latest: Summary }
  | { readonly type: 'read-only'; readonly label: string; readonly reason: string | null }
  | { readonly type: 'reopened'; readonly label: string }
  | { readonly type: 'failed'; readonly error: unknown };

/** The folders held open: the current one and, as in Pine, the inbox. Watches them for new mail. */
export class OpenFolders {
  readonly news = new Emitter<FolderNews>();
  private held: OpenFolder[] = [];
  private shown: OpenFolder | null = null;
  private before: NamedFolder | null = null;
  private poll: NodeJS.Timeout | undefined;

  constructor(
    private readonly stores: Stores,
    private readonly names: FolderNames,
    private readonly settings: Settings,
  ) {}

  get current(): OpenFolder | null {
    return this.shown;
  }

  /** The folder that was current before this one. */
  get previous(): NamedFolder | null {
    return this.before;
  }

  get all(): readonly OpenFolder[] {
    return this.held;
  }

  /** Open folders that are neither current nor the inbox, and so are due to be closed. */
  get leftBehind(): OpenFolder[] {
    return this.held.filter((open) => open !== this.shown && !this.names.isInbox(open.named));
  }

  /**
   * Makes a folder current, with the cursor on its first new message. On failure the current folder stays.
   * Gives the number of new messages.
   */
  async enter(named: NamedFolder, readOnly: boolean, signal?: AbortSignal): Promise<number> {
    const already = this.find(named.name);
    const order = parseSortOrder(this.settings.text('sort-key'));
    const open = already ?? (await this.open(named, readOnly, order, signal));
    try {
      if (already) await open.folder.check(signal);
      const fresh = await open.newPositions(signal);
      if (!already) open.view.moveTo(fresh[0] ?? (order.reverse ? 0 : open.view.length - 1));
      if (this.shown !== open) this.before = this.shown?.named ?? null;
      this.shown = open;
      this.startPolling();
      return fresh.length;
    } catch (error) {
      if (!already) await this.close(open);
      throw error;
    }
  }

  isOpen(name: MailboxName): boolean {
    return this.find(name) !== undefined;
  }

  /** Does a job in a folder, through the opening that the user has if there is one. */
  borrow<Result>(
    name: MailboxName,
    job: (folder: Folder) => Promise<Result>,
    signal?: AbortSignal,
  ): Promise<Result> {
    const open = this.find(name);
    return open ? job(open.folder) : withFolder(this.stores, name, {}, job, signal);
  }

  async close(open: OpenFolder): Promise<void> {
    this.held = this.held.filter((each) => each !== open);
    if (this.shown === open) this.shown = null;
    if (this.held.length === 0) this.stopPolling();
    await open.close();
  }

  /** Looks for new mail and writes held flag changes. Failures are told as news, so one folder cannot stop another. */
  async check(): Promise<void> {
    await Promise.all(
      this.held.map(async (open) => {
        try {
          await open.folder.check();
          await open.folder.checkpoint();
        } catch (error) {
          this.report(open, error);
        }
      }),
    );
  }

  private find(name: MailboxName): OpenFolder | undefined {
    return this.held.find((open) => isSameFolder(open.named.name, name));
  }

  private async open(
    named: NamedFolder,
    readOnly: boolean,
    order: SortOrder,
    signal?: AbortSignal,
  ): Promise<OpenFolder> {
    const folder = await this.stores.of(named.name).open(named.name, { readOnly }, signal);
    const open = await OpenFolder.over(named, folder, order, signal).catch(async (error: unknown) => {
      await folder.close();
      throw error;
    });
    this.held.push(open);
    open.view.changes.on(() => this.news.emit({ type: 'changed' }));
    open.view.failures.on((error) => this.report(open, error));
    folder.onChange((event) => {
      this.follow(open, event).catch((error: unknown) => this.news.emit({ type: 'failed', error }));
    });
    return open;
  }

  private async follow(open: OpenFolder, event: FolderEvent): Promise<void> {
    const { label } = open.named;
    if (event.type === 'read-only') {
      this.news.emit({ type: 'read-only', label, reason: open.folder.readOnlyReason });
    } else if (event.type === 'reset') {
      await this.reopen(open);
    } else if (event.type === 'added') {
      const flags = await open.folder.flags(event.uids);
      const unseen = event.uids.filter((uid) => !hasFlag(flags.get(uid) ?? [SEEN], SEEN));
      const [latest] = await open.folder.summaries(unseen.slice(-1));
      if (latest) this.news.emit({ type: 'new-mail', label, count: unseen.length, latest });
    }
  }

  private async reopen(stale: OpenFolder): Promise<void> {
    if (!this.held.includes(stale)) return;
    this.held = this.held.filter((each) => each !== stale);
    try {
      await stale.close();
      const fresh = await this.open(stale.named, stale.folder.readOnly, stale.order);
      fresh.view.moveTo(stale.view.cursor);
      if (this.shown === stale) this.shown = fresh;
      this.news.emit({ type: 'reopened', label: stale.named.label });
    } finally {
      if (this.shown === stale) this.shown = null;
    }
  }

  private report(open: OpenFolder, error: unknown): void {
    // A folder that was closed or reset meanwhile fails as a matter of course.
    if (this.held.includes(open)) this.news.emit({ type: 'failed', error });
  }

  private startPolling(): void {
    const seconds = this.settings.number('mail-check-interval');
    if (seconds > 0) this.poll ??= setInterval(() => void this.check(), seconds * 1000).unref();
  }

  private stopPolling(): void {
    clearInterval(this.poll);
    this.poll = undefined;
  }
}
