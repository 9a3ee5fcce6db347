import type { Frame, Size } from '../../terminal/frame.js';
import type { Ui } from '../shell/ui.js';
import type { ListScreen } from './list-commands.js';
import { listRow, ListWindow } from './list-window.js';

/** Wide enough that a search sees what the screen has no room for. */
const UNCLIPPED_COLUMNS = 400;

/** The base of screens that show items one to a row. */
export abstract class ItemList<Item> implements ListScreen {
  lastSearch: string = '';
  protected items: readonly Item[] = [];
  private position: number = 0;
  private readonly window = new ListWindow();

  constructor(readonly ui: Ui) {}

  protected abstract rowText(item: Item, columns: number): string;

  get length(): number {
    return this.items.length;
  }

  get cursor(): number {
    return Math.max(0, Math.min(this.position, this.length - 1));
  }

  get current(): Item | undefined {
    return this.items[this.cursor];
  }

  searchText(position: number): string {
    const item = this.items[position];
    return item === undefined ? '' : this.rowText(item, UNCLIPPED_COLUMNS);
  }

  moveTo(position: number): void {
    this.position = position;
  }

  turnPage(direction: 1 | -1): void {
    this.window.follow(this.cursor, this.length, this.ui.room.rows);
    this.moveTo(this.window.turnPage(direction, this.length, this.ui.room.rows));
  }

  /** A click on the item that is already current opens it. */
  click(row: number): void {
    const position = this.window.top + row;
    if (position >= this.length) return;
    if (position === this.cursor) this.ui.press('Return');
    else this.moveTo(position);
  }

  draw({ rows, columns }: Size): Frame {
    const lines = this.window.follow(this.cursor, this.length, rows).map((position) => {
      const item = this.items[position];
      return item === undefined
        ? []
        : listRow(this.rowText(item, columns), position === this.cursor, columns);
    });
    return { lines, cursor: null };
  }
}
