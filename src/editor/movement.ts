import { graphemeEnd } from '../text/grapheme.js';
import { clip, textWidth } from '../text/width.js';
import { inOneParagraph, isBlank } from './line-breaking.js';
import { endOfLine, graphemeBefore, lineText, moveCursor, type Edit, type EditorState } from './state.js';

// As in Pico, a word is whatever lies between white space.
const WORD_START = /(?<!\S)\S/g;
/** Further into a line than this, characters are counted for columns: measuring would hold up the key. */
const MOST_MEASURED = 4096;

export const left: Edit = (state) => {
  const { line, offset } = state.cursor;
  if (offset > 0) return moveCursor(state, { line, offset: graphemeBefore(lineText(state), offset) });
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

/** Lines count from 0, and one past the end means the last. */
export function goToLine(line: number): Edit {
  return (state) =>
    moveCursor(state, { line: Math.max(0, Math.min(line, state.lines.length - 1)), offset: 0 });
}

export const nextWord: Edit = (state) => {
  const { cursor } = state;
  for (let line = cursor.line; line < state.lines.length; line++) {
    WORD_START.lastIndex = line === cursor.line ? cursor.offset + 1 : 0;
    const offset = WORD_START.exec(lineText(state, line))?.index;
    if (offset !== undefined) return moveCursor(state, { line, offset });
  }
  return textEnd(state);
};

export const previousWord: Edit = (state) => {
  const { cursor } = state;
  for (let line = cursor.line; line >= 0; line--) {
    const text = lineText(state, line).slice(0, line === cursor.line ? cursor.offset : undefined);
    let offset = text.trimEnd().length;
    if (offset === 0) continue;
    while (offset > 0 && text.charAt(offset - 1).trim() !== '') offset--;
    return moveCursor(state, { line, offset });
  }
  return textStart(state);
};

/** From the start of a paragraph it goes to that of the one before. */
export const paragraphStart: Edit = (state) => {
  const { lines } = state;
  let { line } = left(state).cursor;
  while (line > 0 && isBlank(lineText(state, line))) line--;
  while (inOneParagraph(lines[line - 1], lines[line])) line--;
  return moveCursor(state, { line, offset: 0 });
};

/** From the end of a paragraph it goes to that of the next. */
export const paragraphEnd: Edit = (state) => {
  const { lines } = state;
  let { line } = right(state).cursor;
  while (line + 1 < lines.length && isBlank(lineText(state, line))) line++;
  while (inOneParagraph(lines[line], lines[line + 1])) line++;
  return moveCursor(state, endOfLine(lines, line));
};

/** The cells to the left of the cursor. */
function cursorColumn(state: EditorState): number {
  const { offset } = state.cursor;
  return offset > MOST_MEASURED ? offset : textWidth(lineText(state).slice(0, offset));
}
