import { textWidth } from '../../text/width.js';
import type { LineWriter, WrittenLine } from './line-writer.js';

export type Cell = readonly WrittenLine[];

/** Columns are lined up only if they fit a classic terminal, since wrapping would scatter them. */
const MAX_TABLE_WIDTH = 78;
const COLUMN_GAP = '  ';

/** A row whose cells have one line each stays a row. Any other is layout, and its cells follow one another. */
export function writeTable(writer: LineWriter, rows: readonly (readonly Cell[])[]): void {
  const widths = columnWidths(rows.filter(isOneLine));
  for (const row of rows) {
    if (isOneLine(row)) {
      writer.block([{ text: joinCells(row, widths), quoteDepth: 0 }]);
      continue;
    }
    for (const cell of row) {
      if (cell.length > 1) writer.gap();
      writer.block(cell);
      if (cell.length > 1) writer.gap();
    }
  }
}

function isOneLine(row: readonly Cell[]): boolean {
  const lines = row.flat();
  return (
    lines.length > 1 && row.every((cell) => cell.length <= 1) && lines.every((line) => line.quoteDepth === 0)
  );
}

function cellText(cell: Cell): string {
  return cell[0]?.text.trim() ?? '';
}

/** Null if there is nothing to line up, or no room. */
function columnWidths(rows: readonly (readonly Cell[])[]): number[] | null {
  if (rows.length < 2) return null;
  const widths: number[] = [];
  for (const row of rows) {
    for (const [column, cell] of row.entries()) {
      const text = cellText(cell);
      if (text.length > MAX_TABLE_WIDTH) return null;
      widths[column] = Math.max(widths[column] ?? 0, text === '' ? 0 : textWidth(text) + COLUMN_GAP.length);
    }
  }
  return widths.reduce((sum, width) => sum + width, 0) - COLUMN_GAP.length <= MAX_TABLE_WIDTH ? widths : null;
}

function joinCells(row: readonly Cell[], widths: readonly number[] | null): string {
  const texts = row.map(cellText);
  if (widths === null) return texts.filter((text) => text !== '').join(' | ');
  return texts
    .map((text, column) => text + ' '.repeat((widths[column] ?? 0) - textWidth(text)))
    .join('')
    .trimEnd();
}
