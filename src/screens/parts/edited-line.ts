import { safeText } from '../../text/safe-text.js';
import { clip, clipStart, expandTabs, textWidth } from '../../text/width.js';

/** Pico's sign that a line goes on past the edge. */
const MORE = '$';

export function displayed(text: string): string {
  return expandTabs(safeText(text));
}

/** A line of edited text on one row. If it holds the cursor, it slides sideways to keep that in sight. */
export function editedLine(
  line: string,
  cursorOffset: number | null,
  width: number,
): { text: string; cursorColumn: number } {
  let text = displayed(line);
  let before = displayed(line.slice(0, cursorOffset ?? 0));
  if (textWidth(before) >= width - 1 && textWidth(text) >= width) {
    const kept = MORE + clipStart(before, Math.max(0, Math.floor((width * 3) / 4)));
    [text, before] = [kept + text.slice(before.length), kept];
  }
  return {
    text: textWidth(text) > width ? clip(text, Math.max(0, width - 1)) + MORE : text,
    cursorColumn: textWidth(before),
  };
}
