type Range = readonly [first: number, last: number];

/** Message numbers written as `3 6 22-33`. Kept as ranges, since a file may name any number of them. */
export class Ranges {
  /** Ascending, and none touches the next. */
  private readonly ranges: Range[] = [];

  private constructor(ranges: readonly Range[]) {
    for (const [first, last] of ranges.toSorted((a, b) => a[0] - b[0])) {
      const previous = this.ranges.at(-1);
      if (!previous || first > previous[1] + 1) this.ranges.push([first, last]);
      else this.ranges[this.ranges.length - 1] = [previous[0], Math.max(previous[1], last)];
    }
  }

  static parse(text: string): Ranges {
    const found = text.matchAll(/(?<!\S)(\d{1,15})(?:-(\d{1,15}))?(?!\S)/g);
    const ranges = Array.from(found, ([, first, last]): Range => [Number(first), Number(last ?? first)]);
    return new Ranges(ranges.filter(([first, last]) => first <= last));
  }

  get isEmpty(): boolean {
    return this.ranges.length === 0;
  }

  has(number: number): boolean {
    let low = 0;
    let high = this.ranges.length;
    while (low < high) {
      const middle = (low + high) >>> 1;
      if ((this.ranges[middle]?.[1] ?? 0) < number) low = middle + 1;
      else high = middle;
    }
    return (this.ranges[low]?.[0] ?? Infinity) <= number;
  }

  changed(added: readonly number[], removed: readonly number[]): Ranges {
    const holes = removed.toSorted((a, b) => b - a);
    const ranges = added.map((number): Range => [number, number]);
    for (const [first, last] of this.ranges) {
      let start = first;
      for (let hole = holes.at(-1); hole !== undefined && hole <= last; hole = holes.at(-1)) {
        holes.pop();
        if (hole > start) ranges.push([start, hole - 1]);
        start = Math.max(start, hole + 1);
      }
      if (start <= last) ranges.push([start, last]);
    }
    return new Ranges(ranges);
  }

  toString(): string {
    return this.ranges.map(([first, last]) => (first === last ? first : `${first}-${last}`)).join(' ');
  }
}
