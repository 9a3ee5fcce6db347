import type { SortOrder } from '../../config/sort-order.js';
import type { Folder } from '../../store/contract.js';
import { DELETED, SEEN } from '../../store/flags.js';
import { isNewsgroup } from '../../store/nntp/driver.js';
import { search } from '../../store/query/search.js';
import type { SearchKey } from '../../store/query/types.js';
import { sortedListing } from '../views/sorted-listing.js';
import { View } from '../views/view.js';
import type { NamedFolder } from './folder-names.js';

const IS_DELETED: SearchKey = { type: 'flag', flag: DELETED };
const IS_NEW: SearchKey = {
  type: 'not',
  key: { type: 'or', keys: [{ type: 'flag', flag: SEEN }, IS_DELETED] },
};

/** A folder that the user has open, and their view of it. */
export class OpenFolder {
  private constructor(
    readonly named: NamedFolder,
    readonly folder: Folder,
    readonly view: View,
    private currentOrder: SortOrder,
  ) {}

  static async over(
    named: NamedFolder,
    folder: Folder,
    order: SortOrder,
    signal?: AbortSignal,
  ): Promise<OpenFolder> {
    const view = await View.open([folder], (signal) => sortedListing(folder, order, signal), signal);
    return new OpenFolder(named, folder, view, order);
  }

  get isNews(): boolean {
    return isNewsgroup(this.named.name);
  }

  get order(): SortOrder {
    return this.currentOrder;
  }

  async sortBy(order: SortOrder, signal?: AbortSignal): Promise<void> {
    await this.view.arrangeBy((signal) => sortedListing(this.folder, order, signal), signal);
    this.currentOrder = order;
  }

  /** Unseen and not deleted, as positions in the view, ascending. */
  async newPositions(signal?: AbortSignal): Promise<number[]> {
    return this.view.positionsOf(this.folder, await search(this.folder, IS_NEW, signal));
  }

  async deletedUids(signal?: AbortSignal): Promise<number[]> {
    return Array.from(await search(this.folder, IS_DELETED, signal));
  }

  async close(): Promise<void> {
    this.view.close();
    await this.folder.close();
  }
}
