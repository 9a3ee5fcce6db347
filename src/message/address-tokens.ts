import { FieldScanner } from './field-scanner.js';

export interface AddressToken {
  readonly kind: 'word' | 'quoted' | 'comment' | 'angle' | ',' | ';' | ':';
  /** As written, with its quotes or brackets. */
  readonly text: string;
  readonly start: number;
  readonly followsSpace: boolean;
}

// An encoded word or a domain literal is one token, whatever punctuation it holds.
const WORD = /=\?[^\s?]*\?[bq]\?[^?]*\?=|@\[[\w:.]*\]|[^\s"(<,;:](?:(?!@\[)[^\s"(<,;:]){0,999}|\S/iy;
const ANGLE_REST = /[^<>]*>|[^<>,;]*/y;

/** Never fails: a quote or parenthesis that is not closed is an ordinary character. */
export function addressTokens(text: string): AddressToken[] {
  const scanner = new FieldScanner(text);
  const matchEnd = (pattern: RegExp, start: number): number => {
    pattern.lastIndex = start;
    return pattern.test(text) ? pattern.lastIndex : start;
  };
  const tokenAt = (start: number): [AddressToken['kind'], number] => {
    const first = text[start];
    if (first === ',' || first === ';' || first === ':') return [first, start + 1];
    if (first === '<')
      return ['angle', matchEnd(ANGLE_REST, Math.max(scanner.quotedEnd(start + 1), start + 1))];
    const end = Math.max(scanner.quotedEnd(start), scanner.commentEnd(start));
    if (end !== -1) return [first === '"' ? 'quoted' : 'comment', end];
    return ['word', matchEnd(WORD, start)];
  };

  const tokens: AddressToken[] = [];
  let followsSpace = false;
  for (let start = 0; start < text.length;) {
    const [kind, end] = tokenAt(start);
    if (end > start) tokens.push({ kind, text: text.slice(start, end), start, followsSpace });
    followsSpace = end === start;
    start = Math.max(end, start + 1);
  }
  return tokens;
}
