import {
  breakLine,
  inOneParagraph,
  isBlank,
  isSignatureSeparator,
  quotePrefix,
  withoutQuote,
} from './line-breaking.js';
import { endOfLine, markedRange, moveCursor, replaceLines, type Edit, type EditorState } from './state.js';

const SPACING = /([.?!:;] {2})[ \t]*|[ \t]+/g;

/**
 * Refills the paragraphs that are marked, or else the one at or after the cursor. It moves past them, so that
 * repeating it works down the text.
 */
export const justify: Edit = (state) => {
  const { lines, cursor } = state;
  const marked = markedRange(state);
  let first = lines.findIndex((line, index) => index >= (marked?.from ?? cursor).line && !isBlank(line));
  if (first < 0) return moveCursor(state, cursor);

  // A mark that ends at the start of a line takes in nothing of that line.
  let last = marked ? Math.max(first, marked.to.line - (marked.to.offset === 0 ? 1 : 0)) : first;
  while (inOneParagraph(lines[first - 1], lines[first])) first--;
  while (inOneParagraph(lines[last], lines[last + 1])) last++;
  return justifyLines(state, first, last);
};

export const justifyAll: Edit = (state) => justifyLines(state, 0, state.lines.length - 1);

function justifyLines(state: EditorState, first: number, last: number): EditorState {
  const { lines, cursor, wrapColumn } = state;
  if (wrapColumn === null) return moveCursor(state, cursor);
  const rows = refill(lines.slice(first, last + 1), wrapColumn);
  const after =
    last + 1 < lines.length
      ? { line: first + rows.length, offset: 0 }
      : { ...endOfLine(rows, rows.length - 1), line: first + rows.length - 1 };
  return {
    ...replaceLines(state, { first, last }, rows, after),
    lastEdit: { kind: 'justify', lines, cursor },
  };
}

/** Blank lines stay, and so does a signature, whose lines are laid out by hand. */
function refill(lines: readonly string[], wrapColumn: number): string[] {
  const paragraphs: string[][] = [];
  for (const [index, line] of lines.entries()) {
    if (inOneParagraph(lines[index - 1], line)) paragraphs.at(-1)?.push(line);
    else paragraphs.push([line]);
  }
  return paragraphs.flatMap((paragraph, index) => {
    const [line = ''] = paragraph;
    const isSignature = [line, paragraphs[index - 1]?.[0] ?? ''].some(isSignatureSeparator);
    return isSignature || isBlank(line) ? paragraph : breakLine(joinLines(paragraph), wrapColumn);
  });
}

/** Makes one line, with the first one's quote marks and indentation. Two spaces after a sentence stay two. */
function joinLines(paragraph: readonly string[]): string {
  const text = paragraph.map((line) => withoutQuote(line).replace(/(?<! ) $/, '')).join(' ');
  const indentation = text.slice(0, text.length - text.trimStart().length);
  const words = text.trim().replace(SPACING, (_, sentenceEnd: string | undefined) => sentenceEnd ?? ' ');
  return quotePrefix(paragraph[0] ?? '') + indentation + words;
}
