import type { Folder, FolderEvent, Summary } from '../../store/contract.js';
import type { MessageRef } from '../../store/message-ref.js';
import { indexOfUid } from '../../store/uid-list.js';
import { Emitter } from '../../system/emitter.js';
import { filterListing, type Listing } from './listing.js';
import { SummaryCache } from './summary-cache.js';

/** Says which messages a view shows, and in what order. It is asked again whenever mail comes or goes. */
export type Arrangement = (signal?: AbortSignal) => Promise<Listing>;

/** What the index shows: an ordered list of (folder, UID) with a cursor that stays on its message. */
export class View {
  readonly changes = new Emitter();
  /** Failures of work that the view started by itself. */
  readonly failures = new Emitter<unknown>();
  private listing: Listing = { uids: new Uint32Array(), folderIndexes: null, depths: null };
  private position: number = 0;
  private readonly caches: readonly SummaryCache[];
  private readonly lifetime = new AbortController();
  private readonly stopListening: readonly (() => void)[];
  /** Counts what outdates a listing that is being made: mail that came or went, or another arrangement. */
  private version: number = 0;
  private refreshing: boolean = false;

  private constructor(
    private readonly folders: readonly Folder[],
    private arrangement: Arrangement,
  ) {
    this.caches = folders.map((folder) => new SummaryCache(folder));
    this.stopListening = folders.map((folder, index) =>
      folder.onChange((event) => this.follow(index, event)),
    );
  }

  static async open(
    folders: readonly Folder[],
    arrangement: Arrangement,
    signal?: AbortSignal,
  ): Promise<View> {
    const view = new View(folders, arrangement);
    try {
      await view.arrangeBy(arrangement, signal);
    } catch (error) {
      view.close();
      throw error;
    }
    return view;
  }

  get length(): number {
    return this.listing.uids.length;
  }

  /** From 0. */
  get cursor(): number {
    return this.position;
  }

  get depths(): Uint32Array | null {
    return this.listing.depths;
  }

  moveTo(position: number): void {
    this.position = Math.max(0, Math.min(position, this.length - 1));
  }

  messageAt(position: number): MessageRef | undefined {
    const uid = this.listing.uids[position];
    const folder = this.folders[this.folderIndexAt(position)];
    return uid === undefined || !folder ? undefined : { folder, uid };
  }

  /** Undefined until `load` has fetched it. */
  summaryAt(position: number): Summary | undefined {
    return this.caches[this.folderIndexAt(position)]?.get(this.listing.uids[position] ?? 0);
  }

  /** Fetches the summaries from `start` up to `end` that are not at hand. */
  async load(start: number, end: number): Promise<void> {
    const missing = this.caches.map((): number[] => []);
    for (let position = Math.max(start, 0); position < Math.min(end, this.length); position++) {
      if (!this.summaryAt(position))
        missing[this.folderIndexAt(position)]?.push(this.listing.uids[position] ?? 0);
    }
    await Promise.all(
      this.caches.map((cache, index) => cache.load(missing[index] ?? [], this.lifetime.signal)),
    );
  }

  /** Where these ascending UIDs of a folder are, in the order of the view. */
  positionsOf(folder: Folder, uids: Uint32Array): number[] {
    const folderIndex = this.folders.indexOf(folder);
    const positions: number[] = [];
    this.listing.uids.forEach((uid, position) => {
      if (this.folderIndexAt(position) === folderIndex && indexOfUid(uids, uid) >= 0)
        positions.push(position);
    });
    return positions;
  }

  async arrangeBy(arrangement: Arrangement, signal?: AbortSignal): Promise<void> {
    const version = this.version;
    const listing = await arrangement(signal);
    const isOutdated = version !== this.version++;
    this.arrangement = arrangement;
    this.adopt(listing);
    if (isOutdated) this.refresh();
  }

  close(): void {
    this.lifetime.abort();
    for (const stop of this.stopListening) stop();
  }

  private folderIndexAt(position: number): number {
    return this.listing.folderIndexes?.[position] ?? 0;
  }

  private follow(folderIndex: number, event: FolderEvent): void {
    if (event.type === 'flags') {
      for (const [uid, flags] of event.flags) this.caches[folderIndex]?.setFlags(uid, flags);
      this.changes.emit();
    } else if (event.type === 'removed') {
      this.version++;
      this.drop(folderIndex, new Set(event.uids));
      // The rest keep their order, except that threads have to close up.
      if (this.depths) this.refresh();
    } else if (event.type === 'added') {
      this.version++;
      this.refresh();
    }
  }

  /** When the cursor's message goes, the cursor passes to the next one that stays. */
  private drop(folderIndex: number, uids: ReadonlySet<number>): void {
    const stays = (position: number): boolean =>
      this.folderIndexAt(position) !== folderIndex || !uids.has(this.listing.uids[position] ?? 0);
    let cursor = 0;
    for (let position = 0; position < this.position; position++) if (stays(position)) cursor++;
    this.listing = filterListing(this.listing, stays);
    this.moveTo(cursor);
    this.changes.emit();
  }

  private refresh(): void {
    if (this.refreshing) return;
    this.refreshing = true;
    this.relist().catch((error: unknown) => {
      if (!this.lifetime.signal.aborted) this.failures.emit(error);
    });
  }

  private async relist(): Promise<void> {
    try {
      let version: number;
      let listing: Listing;
      do {
        version = this.version;
        listing = await this.arrangement(this.lifetime.signal);
      } while (version !== this.version);
      this.adopt(listing);
    } finally {
      this.refreshing = false;
    }
  }

  private adopt(listing: Listing): void {
    const uid = this.listing.uids[this.position];
    const folderIndex = this.folderIndexAt(this.position);
    this.listing = listing;
    const found = listing.uids.findIndex(
      (each, at) => each === uid && this.folderIndexAt(at) === folderIndex,
    );
    this.moveTo(found >= 0 ? found : this.position);
    this.changes.emit();
  }
}
