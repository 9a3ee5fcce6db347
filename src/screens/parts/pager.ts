import type { Frame, Line, Size } from '../../terminal/frame.js';
import type { Command } from '../shell/command.js';
import { THEME } from '../shell/theme.js';
import type { Ui } from '../shell/ui.js';
import { nextPage, previousPage } from './list-commands.js';
import { findText, type Match, restyled } from './text-search.js';

/** Rows of the page before that stay in sight, so that the eye can find its place. */
const OVERLAP = 2;

/** Scrolls through text, which it lays out again whenever the width changes. */
export class Pager {
  lastSearch: string = '';
  private layOut: (columns: number) => Line[] = () => [];
  private laidOut: { readonly columns: number; readonly lines: readonly Line[] } | null = null;
  private top: number = 0;
  private match: Match | null = null;

  constructor(private readonly ui: Ui) {}

  setText(layOut: (columns: number) => Line[]): void {
    this.layOut = layOut;
    this.laidOut = null;
    this.top = 0;
    this.match = null;
  }

  /** The index in `lines` of the first row on screen. */
  get topRow(): number {
    return this.top;
  }

  /** Scrolls only if the line is out of sight, and then leaves a little above it. */
  showLine(index: number): void {
    const { rows } = this.ui.room;
    const lastTop = Math.max(0, this.lines.length - rows);
    if (index >= this.top && index < this.top + rows) return;
    this.top = Math.max(0, Math.min(lastTop, index - Math.min(OVERLAP, rows - 1)));
  }

  /** Shows and highlights the next match: after the last one if that is in sight, else from the top of the screen. */
  find(wanted: string): 'found' | 'wrapped' | 'missing' {
    const { lines, match, top } = this;
    const isInSight = match && match.row >= top && match.row < top + this.ui.room.rows;
    const after = isInSight ? match : { row: top, start: -1 };
    this.match = findText(lines, wanted, after);
    if (!this.match) return 'missing';
    const { row, start } = this.match;
    this.showLine(row);
    return row > after.row || (row === after.row && start > after.start) ? 'found' : 'wrapped';
  }

  /** `ALL`, `END` or a percentage, for the title. */
  get progress(): string {
    const { length } = this.lines;
    const bottom = this.top + this.ui.room.rows;
    if (bottom < length) return `${Math.floor((bottom * 100) / length)}%`;
    return this.top === 0 ? 'ALL' : 'END';
  }

  scroll(rows: number): void {
    const isAtEnd = this.top + this.ui.room.rows >= this.lines.length;
    if (rows > 0 ? isAtEnd : this.top === 0) this.ui.say(`Already at the ${rows > 0 ? 'end' : 'start'}`);
    else this.top = Math.max(0, this.top + rows);
  }

  turnPage(direction: 1 | -1): void {
    this.scroll(direction * Math.max(1, this.ui.room.rows - OVERLAP));
  }

  goToStart(): void {
    this.top = 0;
  }

  goToEnd(): void {
    this.top = Math.max(0, this.lines.length - this.ui.room.rows);
  }

  draw({ rows }: Size): Frame {
    const { lines, match, top } = this;
    const shown = lines
      .slice(top, top + rows)
      .map((line, row) => (match?.row === top + row ? restyled(line, match, THEME.match) : line));
    return { lines: shown, cursor: null };
  }

  /** The whole text, as laid out for the present width. */
  get lines(): readonly Line[] {
    const { columns } = this.ui.room;
    if (this.laidOut?.columns !== columns) {
      const lines = this.layOut(columns);
      // The same share of the way through is the same place in the text, near enough.
      this.top = Math.floor((this.top * lines.length) / (this.laidOut?.lines.length || 1));
      this.laidOut = { columns, lines };
      this.match = null;
    }
    return this.laidOut.lines;
  }
}

interface PagerScreen {
  readonly pager: Pager;
}

export const pageUp: Command<PagerScreen> = onPager(previousPage);

export const pageDown: Command<PagerScreen> = onPager(nextPage);

function onPager({ name, keys, label, help, run }: Command<Pager>): Command<PagerScreen> {
  return { name, keys, label: String(label), help, run: ({ pager }, key) => run(pager, key) };
}

export const SCROLL_COMMANDS: readonly Command<PagerScreen>[] = [
  {
    name: 'line-up',
    keys: ['Up', '^P'],
    label: 'PrevLine',
    help: 'Scroll back a line',
    run: ({ pager }) => pager.scroll(-1),
  },
  {
    name: 'line-down',
    keys: ['Down', '^N', 'Return'],
    label: 'NextLine',
    help: 'Scroll on a line',
    run: ({ pager }) => pager.scroll(1),
  },
  {
    name: 'first',
    keys: ['Home'],
    label: 'FirstPage',
    help: 'Go to the top',
    run: ({ pager }) => pager.goToStart(),
  },
  {
    name: 'last',
    keys: ['End'],
    label: 'LastPage',
    help: 'Go to the end',
    run: ({ pager }) => pager.goToEnd(),
  },
];
