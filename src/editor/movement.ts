import { graphemeEnd, graphemeStart } from '../text/grapheme.js';
import { clip, textWidth } from '../text/width.js';
import { endOfLine, lineText, moveCursor, type Edit, type EditorState } from './state.js';

// As in Pico, a word is whatever lies between white space.
const WORD_START = /(?<!\S)\S/g;

export const left: Edit = (state) => {
  const { line, offset } = state.cursor;
  if (offset > 0) return moveCursor(state, { line, offset: graphemeStart(lineText(state), offset) });
  return moveCursor(state, line > 0 ? endOfLine(state.lines, line - 1) : state.cursor);
};

export const right: Edit = (state) => {
  const { line, offset } = state.cursor;
  const text = lineText(state);
  if (offset < text.length) return moveCursor(state, { line, offset: graphemeEnd(text, offset) });
  return moveCursor(state, line + 1 < state.lines.length ? { line: line + 1, offset: 0 } : state.cursor);
};

/** Moves down, or up if negative. A run of such moves keeps to the screen column that it began in. */
export function moveLines(count: number): Edit {
  return (state) => {
    const goalColumn =
      state.lastEdit?.kind === 'vertical-move' ? state.lastEdit.goalColumn : cursorColumn(state);
    const line = Math.max(0, Math.min(state.cursor.line + count, state.lines.length - 1));
    const offset = clip(lineText(state, line), goalColumn).length;
    return { ...state, cursor: { line, offset }, lastEdit: { kind: 'vertical-move', goalColumn } };
  };
}

export const up: Edit = moveLines(-1);
export const down: Edit = moveLines(1);

export const lineStart: Edit = (state) => moveCursor(state, { line: state.cursor.line, offset: 0 });
export const lineEnd: Edit = (state) => moveCursor(state, endOfLine(state.lines, state.cursor.line));
export const textStart: Edit = (state) => moveCursor(state, { line: 0, offset: 0 });
export const textEnd: Edit = (state) => moveCursor(state, endOfLine(state.lines, state.lines.length - 1));

export const nextWord: Edit = (state) => {
  const { cursor } = state;
  for (let line = cursor.line; line < state.lines.length; line++) {
    const offset = wordStarts(state, line).find((start) => line > cursor.line || start > cursor.offset);
    if (offset !== undefined) return moveCursor(state, { line, offset });
  }
  return textEnd(state);
};

export const previousWord: Edit = (state) => {
  const { cursor } = state;
  for (let line = cursor.line; line >= 0; line--) {
    const offset = wordStarts(state, line).findLast((start) => line < cursor.line || start < cursor.offset);
    if (offset !== undefined) return moveCursor(state, { line, offset });
  }
  return textStart(state);
};

/** The cells to the left of the cursor. */
export function cursorColumn(state: EditorState): number {
  return textWidth(lineText(state).slice(0, state.cursor.offset));
}

function wordStarts(state: EditorState, line: number): number[] {
  return Array.from(lineText(state, line).matchAll(WORD_START), (match) => match.index);
}
