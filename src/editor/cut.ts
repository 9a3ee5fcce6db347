import { insertText } from './editing.js';
import { right } from './movement.js';
import {
  endOfLine,
  lineText,
  markedRange,
  moveCursor,
  replaceLines,
  replaceRange,
  type Edit,
  type EditorState,
  type Range,
} from './state.js';

/** Cuts the marked text, or else the cursor's line. Lines cut one after another are kept together. */
export const cutLine: Edit = (state) => {
  const marked = markedRange(state);
  if (marked) return { ...replaceRange(state, marked, ''), cutText: textIn(state, marked) || state.cutText };

  const earlier = state.lastEdit?.kind === 'cut' ? state.cutText : '';
  if (state.cutsFromCursor) return cutRestOfLine(state, earlier);

  const { line } = state.cursor;
  const isLast = line === state.lines.length - 1;
  if (isLast && lineText(state) === '') return state;

  // What is cut from a prompt must go back into it as one line.
  const ending = isLast && state.wrapColumn === null ? '' : '\n';
  return {
    ...replaceLines(state, { first: line, last: line }, isLast ? [''] : [], { line, offset: 0 }),
    cutText: earlier + lineText(state) + ending,
    lastEdit: { kind: 'cut' },
  };
};

/** Inserts what was last cut. Straight after `justify` it undoes that instead, as in Pico. */
export const uncut: Edit = (state) => {
  const { lastEdit } = state;
  if (lastEdit?.kind === 'justify') return moveCursor({ ...state, lines: lastEdit.lines }, lastEdit.cursor);
  return insertText(state.cutText)(state);
};

export const toggleMark: Edit = (state) => ({
  ...state,
  mark: state.mark ? null : state.cursor,
  lastEdit: null,
});

/** At the end of a line, the rest is its line break. */
function cutRestOfLine(state: EditorState, earlier: string): EditorState {
  const { cursor, lines } = state;
  const end = endOfLine(lines, cursor.line);
  const range = { from: cursor, to: cursor.offset < end.offset ? end : right(state).cursor };
  const text = textIn(state, range);
  if (text === '') return state;
  return { ...replaceRange(state, range, ''), cutText: earlier + text, lastEdit: { kind: 'cut' } };
}

function textIn(state: EditorState, { from, to }: Range): string {
  const text = state.lines.slice(from.line, to.line + 1).join('\n');
  const afterRange = endOfLine(state.lines, to.line).offset - to.offset;
  return text.slice(from.offset, text.length - afterRange);
}
