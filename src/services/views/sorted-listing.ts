import type { SortOrder } from '../../config/sort-order.js';
import type { Folder } from '../../store/contract.js';
import { sort } from '../../store/query/sort.js';
import { thread } from '../../store/query/thread.js';
import type { Threads } from '../../store/query/types.js';
import type { Listing } from './listing.js';

/** One folder in one of Pine's orders. */
export async function sortedListing(
  folder: Folder,
  order: SortOrder,
  signal?: AbortSignal,
): Promise<Listing> {
  const { key, reverse } = order;
  if (key === 'thread' || key === 'orderedsubj') {
    const algorithm = key === 'thread' ? 'references' : 'orderedsubject';
    const threads = withoutMissingParents(await thread(folder, algorithm, signal));
    return { ...(reverse ? lastThreadFirst(threads) : threads), folderIndexes: null };
  }
  // Pine's arrival order is the folder's own, whatever the delivery times say.
  const uids =
    key === 'arrival' ? await folder.uids(signal) : await sort(folder, [{ field: key, reverse }], signal);
  return { uids: key === 'arrival' && reverse ? uids.toReversed() : uids, folderIndexes: null, depths: null };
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
