import type { Slices } from '../../system/slices.js';

/** Few enough for the built-in sort to finish well within one slice. */
const RUN_LENGTH = 2048;

/** A stable sort into a new array, which lets other work in while it runs. */
export async function slicedSort<Item extends NonNullable<unknown>>(
  items: readonly Item[],
  compare: (a: Item, b: Item) => number,
  slices: Slices,
): Promise<Item[]> {
  if (slices.due) await slices.pause();
  if (items.length <= RUN_LENGTH) return items.toSorted(compare);
  const middle = items.length >>> 1;
  const left = await slicedSort(items.slice(0, middle), compare, slices);
  const right = await slicedSort(items.slice(middle), compare, slices);
  const merged: Item[] = [];
  let taken = 0;
  for (const item of left) {
    for (let next = right[taken]; next !== undefined && compare(next, item) < 0; next = right[++taken]) {
      merged.push(next);
    }
    merged.push(item);
    if (merged.length % RUN_LENGTH === 0 && slices.due) await slices.pause();
  }
  return merged.concat(right.slice(taken));
}
