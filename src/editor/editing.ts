import {
  breakLine,
  inOneParagraph,
  isSignatureSeparator,
  quotePrefix,
  withoutQuote,
} from './line-breaking.js';
import { left, right } from './movement.js';
import {
  lineText,
  replaceLines,
  replaceRange,
  type Edit,
  type EditorState,
  type Position,
  type Range,
} from './state.js';

/** Breaking up a longer line would hold up the key, so that is left to justify. */
const LONGEST_WRAPPED = 10_000;

/** Inserts text as it is, for a paste or a file. */
export function insertText(text: string): Edit {
  return (state) => replaceRange(state, { from: state.cursor, to: state.cursor }, text);
}

/** Inserts text as if it were typed, wrapping words that pass the wrap column. */
export function typeText(text: string): Edit {
  return (state) => ({
    ...text
      .split('\n')
      .reduce((typed, piece, index) => typeInLine(index > 0 ? newLine(typed) : typed, piece), state),
    lastEdit: { kind: /\s/.test(text) ? 'word-end' : 'typing' },
  });
}

/** Puts other text in the place of all that there is. The cursor keeps to its line if it can. */
export function replaceText(text: string): Edit {
  return (state) => {
    const rows = text.split('\n');
    const cursor = { line: Math.min(state.cursor.line, rows.length - 1), offset: 0 };
    return replaceLines(state, { first: 0, last: state.lines.length - 1 }, rows, cursor);
  };
}

export const newLine: Edit = (state) => {
  const { cursor } = state;
  const before = lineText(state).slice(0, cursor.offset);
  // A space left at the end would make this break a soft one, which the reader's program may undo.
  const kept = state.wrapColumn === null || isSignatureSeparator(before) ? before : before.trimEnd();
  return replaceRange(state, { from: { line: cursor.line, offset: kept.length }, to: cursor }, '\n');
};

export const backspace: Edit = (state) => erase(state, { from: left(state).cursor, to: state.cursor });

export const deleteForward: Edit = (state) => erase(state, { from: state.cursor, to: right(state).cursor });

function erase(state: EditorState, range: Range): EditorState {
  return { ...replaceRange(state, range, ''), lastEdit: { kind: 'erasing' } };
}

function typeInLine(state: EditorState, text: string): EditorState {
  const { cursor, lines, wrapColumn } = state;
  if (wrapColumn === null || lineText(state).length > LONGEST_WRAPPED) return insertText(text)(state);

  const after = lineText(state).slice(cursor.offset);
  const rows = breakLine(lineText(state).slice(0, cursor.offset) + text + after, wrapColumn);

  // Words pushed off a soft-broken line go to the front of the next, and so on down the paragraph.
  let last = cursor.line;
  let spills = rows.length > 1 && after.endsWith(' ');
  while (spills && inOneParagraph(lines[last], lines[last + 1])) {
    const next = lineText(state, ++last);
    const joined = breakLine((rows.pop() ?? '') + withoutQuote(next), wrapColumn);
    for (const row of joined) rows.push(row);
    spills = joined.length > 1 && next.endsWith(' ');
  }
  const typedTo = followBreaks(rows, { line: cursor.line, offset: cursor.offset + text.length });
  return replaceLines(state, { first: cursor.line, last }, rows, typedTo);
}

/** Where a position in a line is once that line has become `rows`. */
function followBreaks(rows: readonly string[], position: Position): Position {
  const prefixLength = quotePrefix(rows[0] ?? '').length;
  let { line, offset } = position;
  for (const row of rows.slice(0, -1)) {
    if (offset < row.length) break;
    offset += prefixLength - row.length;
    line++;
  }
  return { line, offset };
}
