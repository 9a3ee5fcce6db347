import {
  breakLine,
  inOneParagraph,
  isBlank,
  isSignatureSeparator,
  quotePrefix,
  withoutQuote,
} from './line-breaking.js';
import { endOfLine, lineText, moveCursor, replaceLines, type Edit } from './state.js';

const SPACING = /([.?!:;] {2})[ \t]*|[ \t]+/g;

/** Refills the paragraph at or after the cursor and moves past it, so that repeating it works down the text. */
export const justify: Edit = (state) => {
  const { lines, cursor, wrapColumn } = state;
  let first = lines.findIndex((line, index) => index >= cursor.line && !isBlank(line));
  if (wrapColumn === null || first < 0) return moveCursor(state, cursor);

  let last = first;
  while (inOneParagraph(lines[first - 1], lines[first])) first--;
  while (inOneParagraph(lines[last], lines[last + 1])) last++;

  const paragraph = lines.slice(first, last + 1);
  const rows = isSignatureSeparator(lineText(state, first))
    ? paragraph
    : breakLine(joinLines(paragraph), wrapColumn);
  const after =
    last + 1 < lines.length
      ? { line: first + rows.length, offset: 0 }
      : { ...endOfLine(rows, rows.length - 1), line: first + rows.length - 1 };
  return {
    ...replaceLines(state, { first, last }, rows, after),
    lastEdit: { kind: 'justify', lines, cursor },
  };
};

/** Makes one line, with the first one's quote marks and indentation. Two spaces after a sentence stay two. */
function joinLines(paragraph: readonly string[]): string {
  const text = paragraph.map((line) => withoutQuote(line).replace(/(?<! ) $/, '')).join(' ');
  const indentation = text.slice(0, text.length - text.trimStart().length);
  const words = text.trim().replace(SPACING, (_, sentenceEnd: string | undefined) => sentenceEnd ?? ' ');
  return quotePrefix(paragraph[0] ?? '') + indentation + words;
}
