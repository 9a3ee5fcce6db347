/** A pattern with `*` and `%`, matched in time proportional to its length times the name's. */
export class FolderPattern {
  private readonly symbols: readonly string[];

  constructor(pattern: string) {
    this.symbols = Array.from(pattern);
  }

  matches(name: string): boolean {
    return this.positionsAfter(name).has(this.symbols.length);
  }

  /** Whether anything inside this directory could match. */
  reachesInto(directory: string): boolean {
    return Array.from(this.positionsAfter(`${directory}/`)).some((at) => at < this.symbols.length);
  }

  /** Every place in the pattern at which matching can stand once `text` is used up. */
  private positionsAfter(text: string): Set<number> {
    let positions = this.skippingWildcards(new Set([0]));
    for (const character of text) {
      const next = new Set<number>();
      for (const at of positions) {
        const symbol = this.symbols[at];
        if (symbol === '*' || (symbol === '%' && character !== '/')) next.add(at);
        else if (symbol === character) next.add(at + 1);
      }
      positions = this.skippingWildcards(next);
    }
    return positions;
  }

  private skippingWildcards(positions: Set<number>): Set<number> {
    for (const at of positions) {
      if (this.symbols[at] === '*' || this.symbols[at] === '%') positions.add(at + 1);
    }
    return positions;
  }
}

/** Parts a pattern into the directory that it starts in, with its last slash, and the rest. */
export function splitPattern(pattern: string): { base: string; rest: string } {
  const base = /^[^*%]*\//.exec(pattern)?.[0] ?? '';
  return { base, rest: pattern.slice(base.length) };
}
