/** Messages in order, as parallel arrays so that a million of them cost no objects. */
export interface Listing {
  readonly uids: Uint32Array;
  /** Which of the view's folders each message is in; null when all are in the first. */
  readonly folderIndexes: Uint16Array | null;
  /** Under a thread sort, 0 for the start of a thread; otherwise null. */
  readonly depths: Uint32Array | null;
}

export const EMPTY_LISTING: Listing = { uids: new Uint32Array(), folderIndexes: null, depths: null };

export function filterListing(listing: Listing, keep: (position: number) => boolean): Listing {
  const kept = (_value: number, position: number): boolean => keep(position);
  return {
    uids: listing.uids.filter(kept),
    folderIndexes: listing.folderIndexes?.filter(kept) ?? null,
    depths: listing.depths?.filter(kept) ?? null,
  };
}

export function folderIndexAt({ folderIndexes }: Listing, position: number): number {
  return folderIndexes?.[position] ?? 0;
}

/** The index of the last of these ascending numbers that is at most `number`, or -1. */
export function lastAtMost(numbers: Uint32Array, number: number): number {
  let [low, high] = [0, numbers.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if ((numbers[middle] ?? 0) <= number) low = middle + 1;
    else high = middle;
  }
  return low - 1;
}

export function positionsFrom(start: number, end: number): number[] {
  return Array.from({ length: Math.max(0, end - start) }, (_, offset) => start + offset);
}
