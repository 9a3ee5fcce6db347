import { right } from './movement.js';
import { cursorOffset, editorText, moveCursor, positionAt, type EditorState } from './state.js';

const PATTERN_SYNTAX = /[\\^$.*+?()[\]{}|]/g;

/** Moves to the next match after the cursor, in any case, going on from the top if it has to. */
export function findNext(state: EditorState, text: string): { state: EditorState; wrapped: boolean } | null {
  if (text === '') return null;
  // A phrase is still found when word wrap has broken it.
  const pattern = new RegExp(text.replace(PATTERN_SYNTAX, '\\$&').replaceAll(' ', ' \\n?'), 'iu');
  const whole = editorText(state);
  const start = cursorOffset(right(state));
  const ahead = whole.slice(start).search(pattern);
  const index = ahead >= 0 ? start + ahead : whole.search(pattern);
  if (index < 0) return null;
  return { state: moveCursor(state, positionAt(state.lines, index)), wrapped: ahead < 0 };
}
