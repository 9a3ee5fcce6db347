// Widths are those of the text as it is drawn from the left edge: tabs go to their stops, controls to their stand-ins.
import { graphemeEnd, graphemeStart, graphemeWidth } from './grapheme.js';

const NOT_PRINTABLE_ASCII = /[^ -~]/;

/** Whether every character is one cell wide and one grapheme. */
export function isPrintableAscii(text: string): boolean {
  return !NOT_PRINTABLE_ASCII.test(text);
}

export function graphemes(text: string): string[] {
  if (isPrintableAscii(text)) return text.split('');
  const found: string[] = [];
  for (let start = 0; start < text.length;) {
    const end = graphemeEnd(text, start);
    found.push(text.slice(start, end));
    start = end;
  }
  return found;
}

export function textWidth(text: string): number {
  if (isPrintableAscii(text)) return text.length;
  return graphemes(text).reduce((column, grapheme) => column + graphemeWidth(grapheme, column), 0);
}

/** The longest start of the text that fits in `width` cells. Costs what it keeps, however long the text. */
export function clip(text: string, width: number): string {
  if (width <= 0) return '';
  if (isPrintableAscii(text.slice(0, width + 1))) return text.slice(0, width);
  let start = 0;
  for (let column = 0; start < text.length;) {
    const end = graphemeEnd(text, start);
    column += graphemeWidth(text.slice(start, end), column);
    if (column > width) break;
    start = end;
  }
  return text.slice(0, start);
}

/** The longest end of the text that fits in `width` cells, with tabs expanded. */
export function clipStart(text: string, width: number): string {
  const expanded = expandTabs(text);
  let end = expanded.length;
  for (let used = 0; end > 0;) {
    const start = graphemeStart(expanded, end);
    used += graphemeWidth(expanded.slice(start, end), 0);
    if (used > width) break;
    end = start;
  }
  return expanded.slice(end);
}

/** Clips or pads to exactly `width` cells, wherever on a row the result is put. */
export function fit(text: string, width: number, align: 'left' | 'right' | 'centre' = 'left'): string {
  // Clipped again, because a mark after a tab joins the space that takes the tab's place.
  const kept = clip(expandTabs(clip(text, width)), width);
  const spare = Math.max(0, width - textWidth(kept));
  const before = { left: 0, right: spare, centre: Math.floor(spare / 2) }[align];
  return ' '.repeat(before) + kept + ' '.repeat(spare - before);
}

export function expandTabs(text: string): string {
  if (!text.includes('\t')) return text;
  let expanded = '';
  let column = 0;
  for (const grapheme of graphemes(text)) {
    const width = graphemeWidth(grapheme, column);
    expanded += grapheme === '\t' ? ' '.repeat(width) : grapheme;
    column = grapheme === '\n' ? 0 : column + width;
  }
  return expanded;
}
