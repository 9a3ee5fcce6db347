/** Inclusive ranges of article numbers: ascending, with a gap between each and the next. */
export type Ranges = readonly Range[];
export type Range = readonly [first: number, last: number];

/** Reads `1-40,42` in any order and with any spacing. */
export function parseRanges(text: string): Ranges {
  const matches = text.matchAll(/(\d+)(?:\s*-\s*(\d+))?/g);
  return merged(Array.from(matches, ([, first, last = first]) => [Number(first), Number(last)]));
}

export function formatRanges(ranges: Ranges): string {
  return ranges.map(([first, last]) => (first === last ? first : `${first}-${last}`)).join(',');
}

export function merged(ranges: readonly Range[]): Ranges {
  const result: [number, number][] = [];
  for (const [first, last] of ranges.toSorted((a, b) => a[0] - b[0])) {
    // Some readers write `1-0` for a group in which nothing has been read.
    if (last < first) continue;
    const previous = result.at(-1);
    if (previous && first <= previous[1] + 1) previous[1] = Math.max(previous[1], last);
    else result.push([first, last]);
  }
  return result;
}

/** `numbers` must ascend. */
export function without(ranges: Ranges, numbers: readonly number[]): Ranges {
  const pieces: Range[] = [];
  let index = 0;
  for (const [first, last] of ranges) {
    let start = first;
    for (let cut = numbers[index]; cut !== undefined && cut <= last; cut = numbers[++index]) {
      if (cut < start) continue;
      pieces.push([start, cut - 1]);
      start = cut + 1;
    }
    pieces.push([start, last]);
  }
  return merged(pieces);
}

export function includes(ranges: Ranges, number: number): boolean {
  let low = 0;
  let high = ranges.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if ((ranges[middle]?.[1] ?? 0) < number) low = middle + 1;
    else high = middle;
  }
  return (ranges[low]?.[0] ?? Infinity) <= number;
}
