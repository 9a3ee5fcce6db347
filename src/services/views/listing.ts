/** Messages in order, as parallel arrays so that a million of them cost no objects. */
export interface Listing {
  readonly uids: Uint32Array;
  /** Which of the view's folders each message is in; null when all are in the first. */
  readonly folderIndexes: Uint16Array | null;
  /** Under a thread sort, 0 for the start of a thread; otherwise null. */
  readonly depths: Uint32Array | null;
}

export function filterListing(listing: Listing, keep: (position: number) => boolean): Listing {
  const kept = (_value: number, position: number): boolean => keep(position);
  return {
    uids: listing.uids.filter(kept),
    folderIndexes: listing.folderIndexes?.filter(kept) ?? null,
    depths: listing.depths?.filter(kept) ?? null,
  };
}
