import type { Line } from '../../terminal/frame.js';
import { wrapLine } from '../../text/wrap.js';

/** Longer rows of prose are hard to follow. */
const WIDEST_PROSE = 100;

/** Wrapped, with a blank row after each. */
export function paragraphs(texts: readonly string[], columns: number): Line[] {
  const width = Math.min(columns, WIDEST_PROSE);
  return texts.flatMap((text) => [...wrapLine(text, width).map((row) => [{ text: row }]), []]);
}
