import { Turns } from '../../system/turns.js';
import type { Newsrc } from './newsrc.js';
import { formatRanges, includes, merged, type Range, type Ranges, without } from './ranges.js';

/** Which articles of one group are read: what `.newsrc` says, under the changes not yet written to it. */
export class ReadMarks {
  /** To mark an article is to mark a range that ends with it; null unmarks it. */
  private readonly held = new Map<number, Range | null>();
  private readonly saving = new Turns();

  constructor(
    private readonly newsrc: Newsrc,
    private readonly group: string,
    private stored: Ranges,
  ) {}

  get hasChanges(): boolean {
    return this.held.size > 0;
  }

  has(article: number): boolean {
    const change = this.held.get(article);
    return change === undefined ? includes(this.stored, article) : change !== null;
  }

  /** The numbers from `gapStart` up to the article name nothing, and marking them too keeps the line short. */
  mark(article: number, gapStart: number): void {
    this.held.set(article, [gapStart, article]);
  }

  unmark(article: number): void {
    this.held.set(article, null);
  }

  /** Writes what is held and reads what others wrote. `announce` is given the step that shows any difference. */
  synchronize(announce: (step: () => void) => void, signal: AbortSignal | undefined): Promise<void> {
    return this.saving.take(async () => {
      const saved = [...this.held];
      const marked = saved.flatMap(([, range]) => (range ? [range] : []));
      const unmarked = saved.flatMap(([article, range]) => (range ? [] : [article])).sort((a, b) => a - b);
      const apply = (read: Ranges): Ranges => without(merged([...read, ...marked]), unmarked);
      const stored = await (this.hasChanges
        ? this.newsrc.change(this.group, (state) => ({ ...state, read: apply(state.read) }), signal)
        : this.newsrc.read(this.group));
      const adopt = (): void => {
        this.stored = stored;
        for (const [article, range] of saved) if (this.held.get(article) === range) this.held.delete(article);
      };
      if (formatRanges(stored) === formatRanges(apply(this.stored))) adopt();
      else announce(adopt);
    }, signal);
  }
}
