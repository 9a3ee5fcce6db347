import { textWidth } from '../text/width.js';

const QUOTE_PREFIX = /^(?:> ?)*/;
/** A word with the spaces after it. The first takes the indentation too. */
const WORD = /\s*[^ ]+ *| +/g;
const SIGNATURE_SEPARATOR = '-- ';

export function quotePrefix(line: string): string {
  return QUOTE_PREFIX.exec(line)?.[0] ?? '';
}

export function withoutQuote(line: string): string {
  return line.slice(quotePrefix(line).length);
}

export function isSignatureSeparator(line: string): boolean {
  return withoutQuote(line) === SIGNATURE_SEPARATOR;
}

export function isBlank(line: string): boolean {
  return withoutQuote(line).trim() === '';
}

/** Whether two neighbouring lines are of one paragraph. As in Pico, indentation starts a new one. */
export function inOneParagraph(line: string | undefined, next: string | undefined): boolean {
  if (line === undefined || next === undefined) return false;
  if ([line, next].some((text) => isBlank(text) || isSignatureSeparator(text))) return false;
  return quoteDepth(line) === quoteDepth(next) && !/^\s/.test(withoutQuote(next));
}

/**
 * Breaks a line into rows, each under the line's quote prefix. A row keeps the spaces that it was broken at,
 * which mark it as flowed (RFC 3676). A long word, such as an address on the web, is never split.
 */
export function breakLine(line: string, wrapColumn: number): string[] {
  const prefix = quotePrefix(line);
  const rows: string[] = [];
  let row = prefix;
  let used = prefix.length;
  // Each word is measured once, unless a tab makes its width depend on where it is.
  const widthOf = (word: string): number =>
    word.includes('\t') ? textWidth(row + word) - used : textWidth(word);
  for (const [spaced] of withoutQuote(line).matchAll(WORD)) {
    const word = spaced.trimEnd();
    let width = widthOf(word);
    // A break must not make plain text read as a signature or a quotation.
    const mayBreak = row !== prefix && !isSignatureSeparator(row) && !word.startsWith('>');
    if (mayBreak && used + width > wrapColumn) {
      rows.push(row);
      [row, used] = [prefix, prefix.length];
      if (word.includes('\t')) width = widthOf(word);
    }
    [row, used] = [row + word, used + width];
    const spaces = spaced.slice(word.length);
    [row, used] = [row + spaces, used + widthOf(spaces)];
  }
  rows.push(row);
  return rows;
}

export function quoteDepth(line: string): number {
  return quotePrefix(line).replaceAll(' ', '').length;
}
