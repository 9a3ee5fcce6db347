import { quoteDepth } from '../../editor/line-breaking.js';
import { type EditorState, lineText, markedRange } from '../../editor/state.js';
import type { Line } from '../../terminal/frame.js';
import { editedLine } from '../parts/edited-line.js';
import { THEME } from '../shell/theme.js';

const QUOTE_STYLES = [THEME.quote1, THEME.quote2, THEME.quote3];

/** A line of the text as it is shown. Only the cursor's own slides sideways. */
export function shownLine(body: EditorState, index: number, columns: number): ReturnType<typeof editedLine> {
  return editedLine(lineText(body, index), index === body.cursor.line ? body.cursor.offset : null, columns);
}

export function textRow(body: EditorState, index: number, columns: number): Line {
  const { text, indexOf } = shownLine(body, index, columns);
  const depth = quoteDepth(lineText(body, index));
  const style = depth > 0 ? QUOTE_STYLES[(depth - 1) % QUOTE_STYLES.length] : undefined;
  const marked = markedRange(body);
  if (!marked || index < marked.from.line || index > marked.to.line) return [{ text, style }];
  const start = index === marked.from.line ? indexOf(marked.from.offset) : 0;
  const end = index === marked.to.line ? indexOf(marked.to.offset) : text.length;
  return [
    { text: text.slice(0, start), style },
    { text: text.slice(start, end), style: THEME.marked },
    { text: text.slice(end), style },
  ];
}
