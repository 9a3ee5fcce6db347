import { once } from 'node:events';
import { throwIfCancelled } from '../../system/errors.js';
import type { Frame, Line, Size } from '../../terminal/frame.js';
import { textWidth } from '../../text/width.js';
import type { ScreenContext } from '../context.js';
import { Pager } from '../parts/pager.js';
import { THEME } from '../shell/theme.js';
import { Layout } from './layout.js';
import { type Anchor, anchorOf, type Paragraph } from './paragraph.js';

/** A pager for text of any length, with links to select. */
export class Reader extends Pager {
  private layout: Layout | null = null;
  private chosen: Anchor | null = null;

  constructor(private readonly context: ScreenContext) {
    super(context.ui);
  }

  /** `paragraphs` is called again for each new width. */
  show(paragraphs: () => Iterable<Paragraph>): void {
    this.close();
    this.chosen = null;
    this.setText((columns) => this.layOutFor(paragraphs(), columns));
  }

  /** As `show`, for text that has changed only a little, so the place is kept. */
  update(paragraphs: () => Iterable<Paragraph>): void {
    const { topRow } = this;
    this.show(paragraphs);
    if (topRow > 0 && this.lines.length > this.context.ui.room.rows) this.scroll(topRow);
  }

  close(): void {
    this.layout?.stop();
    this.layout = null;
  }

  /** For commands that need the rows down to the last. */
  async finishLayout(): Promise<void> {
    while (this.lines && this.layout?.isFinished === false) {
      const { finished } = this.layout;
      await this.context.ui.busy('Reading', async (signal) => {
        await Promise.race([finished, once(signal, 'abort')]);
        throwIfCancelled(signal);
      });
    }
  }

  override get progress(): string {
    const progress = super.progress;
    return this.layout?.isFinished === false ? '...' : progress;
  }

  get isAtEnd(): boolean {
    return this.bottomRow >= this.lines.length && this.layout?.isFinished !== false;
  }

  override turnPage(direction: 1 | -1): void {
    const { ui, services } = this.context;
    this.scroll(direction * Math.max(1, ui.room.rows - services.settings.number('viewer-overlap')));
  }

  /** The link that Return follows. It is always in sight: the chosen one, else the first on screen. */
  get current(): Anchor | null {
    const inSight = this.lines.slice(this.topRow, this.bottomRow).flatMap(anchorsOf);
    return inSight.find((anchor) => anchor === this.chosen) ?? inSight[0] ?? null;
  }

  /** Chooses the next or previous link and brings it into sight. Null if there is none. */
  stepLink(direction: 1 | -1): Anchor | null {
    const { current, lines } = this;
    let isPast = current === null;
    for (
      let row = direction > 0 ? this.topRow : Math.min(this.bottomRow, lines.length) - 1;
      lines[row];
      row += direction
    ) {
      const anchors = anchorsOf(lines[row] ?? []);
      for (const anchor of direction > 0 ? anchors : anchors.toReversed()) {
        if (anchor === current) isPast = true;
        else if (isPast) {
          this.showLine(row);
          return (this.chosen = anchor);
        }
      }
    }
    return null;
  }

  /** Chooses the link at a place on the screen, if one is there. */
  chooseAt(row: number, column: number): Anchor | null {
    let end = 0;
    const span = this.lines[this.topRow + row]?.find(({ text }) => column < (end += textWidth(text)));
    const anchor = (span && anchorOf(span)) ?? null;
    this.chosen = anchor ?? this.chosen;
    return anchor;
  }

  override draw(room: Size): Frame {
    const { current } = this;
    const lines = super
      .draw(room)
      .lines.map((line) =>
        line.map((span) =>
          anchorOf(span) === current ? { ...span, style: { ...span.style, ...THEME.currentLink } } : span,
        ),
      );
    return { lines, cursor: null };
  }

  private get bottomRow(): number {
    return this.topRow + this.context.ui.room.rows;
  }

  private layOutFor(paragraphs: Iterable<Paragraph>, columns: number): Line[] {
    const { ui, services } = this.context;
    const share = this.topRow / (this.layout?.rows.length || 1);
    this.close();
    const layout = (this.layout = new Layout(
      paragraphs,
      columns,
      services.settings.feature('enable-msg-view-urls'),
    ));
    if (layout.isFinished) return layout.rows;
    layout.finished
      .then(() => {
        // The place could not be kept through a change of width while most rows were still to come.
        if (layout.isFinished && share > 0) this.showLine(Math.floor(share * layout.rows.length));
        ui.refresh();
      })
      .catch((error: unknown) => {
        this.close();
        ui.report(error);
      });
    return layout.rows;
  }
}

function anchorsOf(line: Line): Anchor[] {
  return line.flatMap((span) => anchorOf(span) ?? []);
}
