import type { Summary } from '../../store/contract.js';
import { reportProgress } from '../../system/progress.js';
import { Slices } from '../../system/slices.js';
import type { View } from './view.js';

/** A match is usually near, so the first request is small. Later ones are large enough to hide a round trip. */
const FIRST_BATCH = 50;
const LARGEST_BATCH = 1000;

export interface RowSearch {
  readonly matches: (position: number, summary: Summary) => boolean;
  readonly direction: 1 | -1;
  readonly findsAll: boolean;
}

/** The positions of matching rows, going from the cursor round to it again. */
export async function searchRows(view: View, search: RowSearch, signal: AbortSignal): Promise<number[]> {
  const { outline, edition } = view;
  const { rowCount } = outline;
  const start = outline.rowOf(view.cursor) + rowCount;
  const slices = new Slices(signal);
  const found: number[] = [];
  for (let done = 0; done < rowCount;) {
    const length = Math.min(rowCount - done, Math.max(FIRST_BATCH, done), LARGEST_BATCH);
    const positions = Array.from(
      { length },
      (_, offset) => outline.positionAt((start + search.direction * (done + offset + 1)) % rowCount) ?? 0,
    );
    const summaries = await view.summariesAt(positions, signal);
    for (const [index, position] of positions.entries()) {
      if (slices.due) await slices.pause();
      // Mail came or went, so the positions in hand may name other messages.
      if (view.edition !== edition) return searchRows(view, search, signal);
      const summary = summaries[index];
      if (!summary || !search.matches(position, summary)) continue;
      found.push(position);
      if (!search.findsAll) return found;
    }
    done += length;
    reportProgress(signal, done, rowCount);
  }
  return found;
}
