import { graphemeStart } from '../text/grapheme.js';

/** `offset` counts UTF-16 units from the start of the line. */
export interface Position {
  readonly line: number;
  readonly offset: number;
}

export interface Range {
  readonly from: Position;
  readonly to: Position;
}

/** What the edit just made leaves for the next one. */
type LastEdit =
  | { readonly kind: 'vertical-move'; readonly goalColumn: number }
  | { readonly kind: 'cut' | 'typing' | 'word-end' | 'erasing' }
  | { readonly kind: 'justify'; readonly lines: readonly string[]; readonly cursor: Position };

/** One step of undo or redo: `rows` go in the place of `count` lines from `first`. */
export interface Step {
  readonly first: number;
  readonly count: number;
  readonly rows: readonly string[];
  readonly cursor: Position;
}

export interface EditorState {
  /** Never empty. A line that ends in a space was broken by wrapping, and flows into the next. */
  readonly lines: readonly string[];
  readonly cursor: Position;
  /** Null for a prompt or a header field, which never wraps. */
  readonly wrapColumn: number | null;
  /** The other end of the selection. Any change to the text unsets it. */
  readonly mark: Position | null;
  readonly cutText: string;
  /** Whether a cut starts at the cursor, instead of taking the whole line. */
  readonly cutsFromCursor: boolean;
  readonly lastEdit: LastEdit | null;
  readonly history: { readonly undo: readonly Step[]; readonly redo: readonly Step[] };
}

export type Edit = (state: EditorState) => EditorState;

/** Spreading more arguments than this could overflow the stack. */
const MOST_SPREAD_LINES = 1000;
/** How far back a grapheme's start is sought. Some scripts have no certain boundary in a whole line. */
const GRAPHEME_LOOKBACK = 256;

/** The cursor starts at `offset` in the text, or at its start. */
export function createEditor(
  text: string,
  options: { offset?: number; wrapColumn?: number } = {},
): EditorState {
  const lines = text.split('\n');
  return {
    lines,
    cursor: positionAt(lines, options.offset ?? 0),
    wrapColumn: options.wrapColumn ?? null,
    mark: null,
    cutText: '',
    cutsFromCursor: false,
    lastEdit: null,
    history: { undo: [], redo: [] },
  };
}

export function editorText(state: EditorState): string {
  return state.lines.join('\n');
}

/** The cursor's index in `editorText`. */
export function cursorOffset({ lines, cursor }: EditorState): number {
  return lines.slice(0, cursor.line).reduce((sum, line) => sum + line.length + 1, cursor.offset);
}

/** The position of an index in the whole text, moved to the nearest place where a cursor can be. */
export function positionAt(lines: readonly string[], index: number): Position {
  let offset = Math.max(0, index);
  for (const [line, text] of lines.entries()) {
    if (offset < text.length) return { line, offset: graphemeBefore(text, offset + 1) };
    if (offset === text.length) return { line, offset };
    offset -= text.length + 1;
  }
  return endOfLine(lines, lines.length - 1);
}

/** Where the grapheme that ends at `end`, or runs over it, starts. */
export function graphemeBefore(text: string, end: number): number {
  const from = Math.max(0, end - GRAPHEME_LOOKBACK);
  return from + graphemeStart(text.slice(from, end + GRAPHEME_LOOKBACK), end - from);
}

export function endOfLine(lines: readonly string[], line: number): Position {
  return { line, offset: lines[line]?.length ?? 0 };
}

export function lineText(state: EditorState, line = state.cursor.line): string {
  return state.lines[line] ?? '';
}

/** The text between the mark and the cursor, in reading order; null when no mark is set. */
export function markedRange({ mark, cursor }: EditorState): Range | null {
  if (!mark) return null;
  const markIsFirst = (mark.line - cursor.line || mark.offset - cursor.offset) < 0;
  return markIsFirst ? { from: mark, to: cursor } : { from: cursor, to: mark };
}

export function moveCursor(state: EditorState, cursor: Position): EditorState {
  return { ...state, cursor, lastEdit: null };
}

/** Marks the range, with the cursor at its start. */
export function select({ from, to }: Range): Edit {
  return (state) => ({ ...moveCursor(state, from), mark: to });
}

export const unsetMark: Edit = (state) => ({ ...state, mark: null });

/** Puts `rows` in the place of the lines `first` to `last`. Every change to the text goes through here. */
export function replaceLines(
  state: EditorState,
  { first, last }: { first: number; last: number },
  rows: readonly string[],
  cursor: Position,
): EditorState {
  const lines =
    rows.length <= MOST_SPREAD_LINES
      ? state.lines.toSpliced(first, last - first + 1, ...rows)
      : state.lines.slice(0, first).concat(rows, state.lines.slice(last + 1));
  return { ...state, lines, cursor, mark: null, lastEdit: null };
}

/** Puts `text` in the place of the range, and the cursor after it. */
export function replaceRange(state: EditorState, { from, to }: Range, text: string): EditorState {
  const rows = (lineText(state, from.line).slice(0, from.offset) + text).split('\n');
  const lastRow = rows.pop() ?? '';
  const cursor = { line: from.line + rows.length, offset: lastRow.length };
  rows.push(lastRow + lineText(state, to.line).slice(to.offset));
  return replaceLines(state, { first: from.line, last: to.line }, rows, cursor);
}
