import { insertText } from './editing.js';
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

  const { line } = state.cursor;
  const isLast = line === state.lines.length - 1;
  if (isLast && lineText(state) === '') return state;

  const earlier = state.lastEdit?.kind === 'cut' ? state.cutText : '';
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

function textIn(state: EditorState, { from, to }: Range): string {
  const text = state.lines.slice(from.line, to.line + 1).join('\n');
  const afterRange = endOfLine(state.lines, to.line).offset - to.offset;
  return text.slice(from.offset, text.length - afterRange);
}
