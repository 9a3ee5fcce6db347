import { replaceText } from './editing.js';
import {
  cursorOffset,
  type Edit,
  editorText,
  type EditorState,
  moveCursor,
  positionAt,
  select,
} from './state.js';

const PATTERN_SYNTAX = /[\\^$.*+?()[\]{}|]/g;
/** A phrase is still found when word wrap has broken it, in a quotation too. */
const SPACE = ' (?:\\n(?:> ?)*)?';

export interface SearchOptions {
  readonly isExact?: boolean;
  readonly isBackward?: boolean;
  readonly atLineStart?: boolean;
  readonly atLineEnd?: boolean;
}

/** Indexes in the whole text. */
export interface Match {
  readonly start: number;
  readonly end: number;
}

/** Every match, in the order met on a trip once round the text. One right at the cursor comes first. */
export function findAll(state: EditorState, text: string, options: SearchOptions = {}): Match[] {
  if (text === '') return [];
  const words = text.replace(PATTERN_SYNTAX, '\\$&').replace(/ (?!$)/g, SPACE);
  const source = `${options.atLineStart ? '^' : ''}${words}${options.atLineEnd ? '(?= *$)' : ''}`;
  const found = editorText(state).matchAll(new RegExp(source, options.isExact ? 'gmu' : 'gimu'));
  const matches = Array.from(found, ({ index, 0: { length } }) => ({ start: index, end: index + length }));
  if (options.isBackward) matches.reverse();
  const cursor = cursorOffset(state);
  const isAhead = ({ start }: Match): boolean => (options.isBackward ? start <= cursor : start >= cursor);
  return [...matches.filter(isAhead), ...matches.filter((match) => !isAhead(match))];
}

/** Moves to the next match, going on from the other end of the text if it has to. */
export function findNext(
  state: EditorState,
  text: string,
  options: SearchOptions = {},
): { state: EditorState; wrapped: boolean } | null {
  const cursor = cursorOffset(state);
  const [first, second] = findAll(state, text, options);
  if (!first) return null;
  const { start } = first.start === cursor ? (second ?? first) : first;
  const wrapped = options.isBackward ? start >= cursor : start <= cursor;
  return { state: moveCursor(state, positionAt(state.lines, start)), wrapped };
}

export function selectMatch({ start, end }: Match): Edit {
  return (state) => select({ from: positionAt(state.lines, start), to: positionAt(state.lines, end) })(state);
}

/** Leaves the cursor after the first of them. */
export function replaceMatches(matches: readonly Match[], replacement: string): Edit {
  return (state) => {
    const whole = editorText(state);
    let text = '';
    let copied = 0;
    let cursor = 0;
    for (const match of matches.toSorted((one, other) => one.start - other.start)) {
      text += whole.slice(copied, match.start) + replacement;
      copied = match.end;
      if (match === matches[0]) cursor = text.length;
    }
    const replaced = replaceText(text + whole.slice(copied))(state);
    return moveCursor(replaced, positionAt(replaced.lines, cursor));
  };
}

/** Where the other matches are once `done` has been replaced. */
export function afterReplacing(done: Match, replacement: string, others: readonly Match[]): Match[] {
  const shift = replacement.length - (done.end - done.start);
  return others.map((match) =>
    match.start > done.start ? { start: match.start + shift, end: match.end + shift } : match,
  );
}
