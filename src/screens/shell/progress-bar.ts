import type { Line } from '../../terminal/frame.js';
import { oneLine, safeText } from '../../text/safe-text.js';
import { clip, textWidth } from '../../text/width.js';
import { THEME } from './theme.js';

export interface Progress {
  readonly label: string;
  /** From 0 to 1; null when the total is unknown. */
  readonly share: number | null;
  /** Moves the bar that has no total. */
  readonly ticks: number;
}

const WIDEST_BAR = 20;
const MOVING_CELLS = 3;
const PERCENTAGE_WIDTH = ' 100%'.length;

/** A centred row: the label, a bar that fills or else swings to and fro, and the percentage if there is one. */
export function progressBar({ label, share, ticks }: Progress, columns: number): Line {
  const width = Math.max(MOVING_CELLS + 1, Math.min(WIDEST_BAR, Math.floor(columns / 4)));
  const travel = width - MOVING_CELLS;
  const before = share === null ? travel - Math.abs((ticks % (2 * travel)) - travel) : 0;
  const filled = share === null ? MOVING_CELLS : Math.floor(share * width);
  const bar = ('░'.repeat(before) + '█'.repeat(filled)).padEnd(width, '░');
  const percentage = share === null ? '' : `${Math.floor(share * 100)}%`.padStart(PERCENTAGE_WIDTH);
  const tail = `${percentage}]`;
  const head = `${clip(`[${safeText(oneLine(label))}`, columns - width - tail.length - 1)} `;
  const margin = Math.max(0, Math.floor((columns - textWidth(head) - width - tail.length) / 2));
  return [{ text: ' '.repeat(margin) + head }, { text: bar, style: THEME.progress }, { text: tail }];
}
