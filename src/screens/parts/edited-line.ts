import { graphemeBefore } from '../../editor/state.js';
import { graphemeWidth } from '../../text/grapheme.js';
import { safeText } from '../../text/safe-text.js';
import { clip, expandTabs, graphemes, textWidth } from '../../text/width.js';

/** Pico's sign that a line goes on past the edge. */
const MORE = '$';
/** How much of the row is left of the cursor in a line that has slid. */
const SHARE_BEFORE_CURSOR = 3 / 4;
/** Enough for letters with a few marks each. With more, a line that slides just shows less before the cursor. */
const MOST_UNITS_A_CELL = 3;

interface EditedLine {
  readonly text: string;
  readonly cursorColumn: number;
  /** Where in `text` an offset in the line is shown. */
  readonly indexOf: (offset: number) => number;
  /** The offset in the line of what is shown at a column. */
  readonly offsetAt: (column: number) => number;
}

export function displayed(text: string): string {
  return expandTabs(safeText(text));
}

/**
 * A line of edited text on one row. If it holds the cursor, it slides sideways to keep that in sight.
 * Only what shows is measured, so a very long line costs no more than a short one.
 */
export function editedLine(line: string, cursorOffset: number | null, width: number): EditedLine {
  const cursor = Math.min(cursorOffset ?? 0, line.length);
  const slides = cursor > 0 && !fitsIn(line.slice(0, cursor), width - 2) && !fitsIn(line, width - 1);
  const start = slides ? stepBack(line, cursor, Math.floor(width * SHARE_BEFORE_CURSOR)) : 0;
  const lead = slides ? MORE : '';
  const rest = lead + line.slice(start);
  const isWhole = fitsIn(rest, width);
  const shown = isWhole ? rest : clip(rest, width - 1);
  const upTo = (offset: number): string =>
    displayed(shown.slice(0, lead.length + Math.max(0, offset - start)));
  return {
    text: displayed(shown) + (isWhole ? '' : MORE),
    cursorColumn: textWidth(upTo(cursor)),
    indexOf: (offset) => upTo(offset).length,
    offsetAt: (column) => start + Math.max(0, clip(shown, column).length - lead.length),
  };
}

/** The earliest offset from which the text up to `end` takes no more than `width` cells, tabs at their widest. */
function stepBack(line: string, end: number, width: number): number {
  const earliest = graphemeBefore(line, Math.max(1, end - width * MOST_UNITS_A_CELL));
  let start = end;
  let used = 0;
  for (const grapheme of graphemes(line.slice(earliest, end)).toReversed()) {
    used += graphemeWidth(grapheme, 0);
    if (used > width) break;
    start -= grapheme.length;
  }
  return start;
}

/** Costs the width, however long the text. */
function fitsIn(text: string, width: number): boolean {
  return clip(text, width).length === text.length;
}
