import type { SortOrder } from '../../config/sort-order.js';
import type { Folder, NativeQueries } from '../../store/contract.js';
import { search } from '../../store/query/search.js';
import { sort } from '../../store/query/sort.js';
import type { Sortable } from '../../store/query/summaries.js';
import { thread } from '../../store/query/thread.js';
import type { SearchKey, Threads } from '../../store/query/types.js';
import { indexOfUid } from '../../store/uid-list.js';
import type { Listing } from './listing.js';

/** One folder, or those of its messages that are `wanted`, in one of Pine's orders. */
export async function sortedListing(
  folder: Folder,
  { key, reverse }: SortOrder,
  signal?: AbortSignal,
  wanted?: SearchKey,
): Promise<Listing> {
  const messages = wanted ? someOf(folder, await search(folder, wanted, signal)) : folder;
  if (key === 'thread' || key === 'orderedsubj') {
    const algorithm = key === 'thread' ? 'references' : 'orderedsubject';
    const threads = withoutMissingParents(await thread(messages, algorithm, signal));
    return { ...(reverse ? lastThreadFirst(threads) : threads), folderIndexes: null };
  }
  // Pine's arrival order is the folder's own, whatever the delivery times say.
  const uids =
    key === 'arrival' ? await messages.uids(signal) : await sort(messages, [{ field: key, reverse }], signal);
  return { uids: key === 'arrival' && reverse ? uids.toReversed() : uids, folderIndexes: null, depths: null };
}

/** Threads are made of these messages alone, as in IMAP. A server's sort of them all is still the quickest way. */
function someOf(folder: Folder, uids: Uint32Array): Sortable {
  const native: NativeQueries = {
    search: () => Promise.resolve(null),
    thread: () => Promise.resolve(null),
    sort: async (keys, signal) =>
      (await folder.native?.sort(keys, signal))?.filter((uid) => indexOfUid(uids, uid) >= 0) ?? null,
  };
  return { uids: () => Promise.resolve(uids), summaries: folder.summaries.bind(folder), native };
}

/** A missing parent has no row, so its first child leads the thread in its place. */
function withoutMissingParents({ uids, depths }: Threads): Threads {
  const raised = depths.slice();
  uids.forEach((uid, position) => {
    if (uid !== 0) return;
    const childDepth = (depths[position] ?? 0) + 1;
    let next = position + 1;
    do raised[next] = (raised[next] ?? 1) - 1;
    while ((depths[++next] ?? 0) > childDepth);
  });
  return {
    uids: uids.filter((uid) => uid !== 0),
    depths: raised.filter((_, position) => uids[position] !== 0),
  };
}

/** Replies stay below what they answer; only the threads change places. */
function lastThreadFirst({ uids, depths }: Threads): Threads {
  const reversed = { uids: new Uint32Array(uids.length), depths: new Uint32Array(uids.length) };
  let end = uids.length;
  for (let start = end - 1; start >= 0; start--) {
    if (depths[start] !== 0) continue;
    reversed.uids.set(uids.subarray(start, end), uids.length - end);
    reversed.depths.set(depths.subarray(start, end), uids.length - end);
    end = start;
  }
  return reversed;
}
