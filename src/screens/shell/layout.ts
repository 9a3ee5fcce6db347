import type { Frame, Line, Size } from '../../terminal/frame.js';
import { keyMenu, type MenuItem } from './key-menu.js';
import type { Prompt, Screen } from './surface.js';
import { titleBar } from './title-bar.js';

/** The title and a blank row. */
const ROWS_ABOVE = 2;
/** The status line and the key menu. */
const ROWS_BELOW = 3;

export interface Scene {
  readonly program: string;
  readonly screen: Screen;
  readonly prompt: Prompt | null;
  readonly status: readonly Line[];
  readonly menu: readonly (MenuItem | null)[];
}

export function contentRoom({ rows, columns }: Size): Size {
  return { rows: Math.max(1, rows - ROWS_ABOVE - ROWS_BELOW), columns };
}

export function layOut({ program, screen, prompt, status, menu }: Scene, size: Size): Frame {
  const room = contentRoom(size);
  const content = screen.draw(room);
  const asked = prompt?.drawPrompt(size.columns);
  const statusRow = ROWS_ABOVE + room.rows;

  // The status line grows upward over the content when there is more to say than one row holds.
  const footer = [...status, ...(asked ? [asked.line] : [])].slice(-statusRow);
  const body: Line[] = [[], ...Array.from({ length: room.rows }, (_, row) => content.lines[row] ?? []), []];
  body.splice(body.length - footer.length, footer.length, ...footer);

  const inContent = content.cursor && { ...content.cursor, row: content.cursor.row + ROWS_ABOVE };
  return {
    lines: [titleBar(program, screen.title(), size.columns), ...body, ...keyMenu(menu, size.columns)],
    cursor: asked ? { row: statusRow, column: asked.cursorColumn } : inContent,
  };
}
