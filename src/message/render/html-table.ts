import type { Slices } from '../../system/slices.js';
import { textWidth } from '../../text/width.js';
import type { LineWriter, WrittenLine } from './line-writer.js';
import { shiftLinks } from './links.js';

export type Cell = readonly WrittenLine[];

/** Columns are lined up only if they fit a classic terminal, since wrapping would scatter them. */
const MAX_TABLE_WIDTH = 78;
const COLUMN_GAP = '  ';

/** Looking at the clock costs more than copying a line. */
const LINES_UNCHECKED = 1000;

/** A row whose cells have one line each stays a row. Any other is layout, and its cells follow one another. */
export async function writeTable(
  writer: LineWriter,
  rows: readonly (readonly Cell[])[],
  slices: Slices,
): Promise<void> {
  const widths = await columnWidths(rows.filter(isOneLine), slices);
  for (const row of rows) {
    for (const cell of isOneLine(row) ? [[joinCells(row, widths)]] : row) {
      if (cell.length > 1) writer.gap();
      for (const [index, line] of cell.entries()) {
        if (index % LINES_UNCHECKED === 0 && slices.due) await slices.pause();
        writer.wholeLine(line);
      }
      if (cell.length > 1) writer.gap();
    }
  }
}

function isOneLine(row: readonly Cell[]): boolean {
  const isPlain = (cell: Cell): boolean => cell.length <= 1 && (cell[0]?.quoteDepth ?? 0) === 0;
  return row.every(isPlain) && row.filter((cell) => cell.length > 0).length > 1;
}

function cellText(cell: Cell): string {
  return cell[0]?.text.trim() ?? '';
}

/** Null if there is nothing to line up, or no room. */
async function columnWidths(rows: readonly (readonly Cell[])[], slices: Slices): Promise<number[] | null> {
  if (rows.length < 2) return null;
  const widths: number[] = [];
  for (const row of rows) {
    if (slices.due) await slices.pause();
    for (const [column, cell] of row.entries()) {
      const text = cellText(cell);
      if (text.length > MAX_TABLE_WIDTH) return null;
      widths[column] = Math.max(widths[column] ?? 0, text === '' ? 0 : textWidth(text) + COLUMN_GAP.length);
    }
  }
  return widths.reduce((sum, width) => sum + width, 0) - COLUMN_GAP.length <= MAX_TABLE_WIDTH ? widths : null;
}

function joinCells(row: readonly Cell[], widths: readonly number[] | null): WrittenLine {
  let joined = '';
  const links = row.flatMap((cell, column) => {
    const text = cellText(cell);
    if (widths === null && text !== '' && joined !== '') joined += ' | ';
    const moved = shiftLinks(cell[0]?.links ?? [], joined.length - (cell[0]?.text.indexOf(text) ?? 0));
    joined += widths === null ? text : text + ' '.repeat((widths[column] ?? 0) - textWidth(text));
    return moved;
  });
  return { text: joined.trimEnd(), quoteDepth: 0, links: links.length > 0 ? links : undefined };
}
