import type * as contract from '../store/contract.js';
import type { MailboxName } from '../store/mailbox-name.js';
import { sourceOf } from '../store/message-ref.js';
import { parseSearch } from '../store/query/parse-search.js';
import { search } from '../store/query/search.js';
import { sort } from '../store/query/sort.js';
import { thread } from '../store/query/thread.js';
import type { SearchKey, SortKey, ThreadAlgorithm } from '../store/query/types.js';
import type { Stores } from '../store/stores.js';
import { copyMessages, moveMessages } from '../store/transfer.js';
import { indexOfUid } from '../store/uid-list.js';
import { MailError } from '../system/errors.js';
import { checkedChoice, checkedFlags, checkedWholeNumber, toUids } from './arguments.js';
import { checkedSearchTree } from './search-tree.js';
import type { FlagChange, Folder, FolderEvent, Summary, Thread, Uids } from './folder.js';
import { type Message, messageOf } from './message.js';
import type { Cancellable } from './options.js';
import { watchFolder } from './watch.js';

const SORT_FIELDS: readonly SortKey['field'][] = ['arrival', 'date', 'from', 'subject', 'to', 'cc', 'size'];
const ALGORITHMS: readonly ThreadAlgorithm[] = ['references', 'orderedsubject'];

interface Owner {
  readonly stores: Stores;
  readonly resolve: (name: string) => MailboxName;
  /** Aborted when the owner closes. */
  readonly lifetime: AbortSignal;
}

/** Keeps the drivers' contract, which is free to change, out of the public one. */
export class OpenFolder implements Folder {
  private readonly lifetime = new AbortController();

  constructor(
    private readonly folder: contract.Folder,
    private readonly owner: Owner,
  ) {}

  get name(): string {
    return this.folder.name.text;
  }

  get uidValidity(): number {
    return this.folder.uidValidity;
  }

  get readOnly(): boolean {
    return this.folder.readOnly;
  }

  get readOnlyReason(): string | null {
    return this.folder.readOnlyReason;
  }

  get damage(): string | null {
    return this.folder.damage ?? null;
  }

  get permanentFlags(): readonly string[] {
    return this.folder.permanentFlags;
  }

  async uids({ signal }: Cancellable = {}): Promise<number[]> {
    return Array.from(await this.folder.uids(signal));
  }

  async uidAt(number: number, { signal }: Cancellable = {}): Promise<number | null> {
    return (await this.folder.uids(signal))[number - 1] ?? null;
  }

  async numberOf(uid: number, { signal }: Cancellable = {}): Promise<number | null> {
    return indexOfUid(await this.folder.uids(signal), uid) + 1 || null;
  }

  async summaries(uids: Uids, { signal }: Cancellable = {}): Promise<Summary[]> {
    const summaries = await this.folder.summaries(toUids(uids), signal);
    return summaries.map(({ uid, flags, size, received, header }) => ({
      uid,
      flags: [...flags],
      size,
      received: new Date(received),
      ...header.envelope(),
    }));
  }

  async flags(uids: Uids, { signal }: Cancellable = {}): Promise<Map<number, readonly string[]>> {
    const found = await this.folder.flags(toUids(uids), signal);
    return new Map(Array.from(found, ([uid, flags]) => [uid, [...flags]]));
  }

  message(uid: number): Message {
    return messageOf(sourceOf({ folder: this.folder, uid: checkedWholeNumber('A UID', uid) }));
  }

  async search(key: string | SearchKey, { signal }: Cancellable = {}): Promise<number[]> {
    return Array.from(
      await search(this.folder, typeof key === 'string' ? parseSearch(key) : checkedSearchTree(key), signal),
    );
  }

  async sort(keys: readonly (SortKey | SortKey['field'])[], { signal }: Cancellable = {}): Promise<number[]> {
    const order = [keys].flat().map((key) => (typeof key === 'string' ? { field: key } : key));
    for (const { field } of order) checkedChoice('A sort key', field, SORT_FIELDS);
    return Array.from(await sort(this.folder, order, signal));
  }

  async threads(algorithm: ThreadAlgorithm = 'references', { signal }: Cancellable = {}): Promise<Thread[]> {
    const { uids, depths } = await thread(
      this.folder,
      checkedChoice('The algorithm', algorithm, ALGORITHMS),
      signal,
    );
    const roots: Thread[] = [];
    const latestAtDepth: Thread[] = [];
    for (const [index, depth] of depths.entries()) {
      const node: Thread = { uid: uids[index] || null, children: [] };
      (latestAtDepth[depth - 1]?.children ?? roots).push(node);
      latestAtDepth[depth] = node;
    }
    return roots;
  }

  async changeFlags(uids: Uids, change: FlagChange, { signal }: Cancellable = {}): Promise<void> {
    const checked =
      'set' in change
        ? { set: checkedFlags(change.set) }
        : { add: checkedFlags(change.add ?? []), remove: checkedFlags(change.remove ?? []) };
    await this.folder.changeFlags(toUids(uids), checked, signal);
  }

  async copy(uids: Uids, destination: string, { signal }: Cancellable = {}): Promise<(number | null)[]> {
    return copyMessages(
      this.owner.stores,
      this.folder,
      toUids(uids),
      this.owner.resolve(destination),
      signal,
    );
  }

  async move(uids: Uids, destination: string, { signal }: Cancellable = {}): Promise<(number | null)[]> {
    return moveMessages(
      this.owner.stores,
      this.folder,
      toUids(uids),
      this.owner.resolve(destination),
      signal,
    );
  }

  async expunge(options: Cancellable & { only?: Uids } = {}): Promise<number[]> {
    // Taking `expunge([3])` for no options at all would remove more than was meant.
    if (typeof options !== 'object' || Symbol.iterator in options) {
      throw new MailError('usage', 'To expunge chosen messages, write expunge({ only: uids })');
    }
    const { only, signal } = options;
    return this.folder.expunge(only === undefined ? undefined : toUids(only), signal);
  }

  checkpoint({ signal }: Cancellable = {}): Promise<void> {
    return this.folder.checkpoint(signal);
  }

  check({ signal }: Cancellable = {}): Promise<void> {
    return this.folder.check(signal);
  }

  watch(listener: (event: FolderEvent) => void, { pollMs }: { pollMs?: number } = {}): () => void {
    return watchFolder(this.folder, listener, pollMs, [this.lifetime.signal, this.owner.lifetime]);
  }

  close(): Promise<void> {
    this.lifetime.abort();
    return this.folder.close();
  }
}
