import { MailError } from '../../system/errors.js';

/** Enough of the search to recognise the place, and little enough to keep the error on one line. */
const EXCERPT_LENGTH = 20;

const SPACE = /\s*/y;
const ATOM = /[^\s()"]+/y;
const LITERAL = /\{(\d+)\+?\}\r?\n/y;

/** Reads the words and strings of a search (RFC 3501 section 4), and knows where it is when one is wrong. */
export class SearchReader {
  private position: number = 0;
  /** Where the thing last looked at begins. */
  private start: number = 0;

  constructor(private readonly text: string) {}

  /** The first character of whatever comes next; undefined at the end. */
  peek(): string | undefined {
    this.match(SPACE);
    this.start = this.position;
    return this.text[this.position];
  }

  /** Passes over this parenthesis or upper-case word, if it comes next in any case. */
  skip(token: string): boolean {
    const next = this.peek();
    if (next === token) this.position++;
    else if (this.match(ATOM)?.[0].toUpperCase() !== token) this.position = this.start;
    return this.position > this.start;
  }

  atom(expected: string): string {
    this.peek();
    return this.match(ATOM)?.[0] ?? this.fail(`expected ${expected}`);
  }

  /** A word, a quoted string or a literal. */
  string(expected: string): string {
    if (this.peek() === '"') return this.quoted();
    const length = this.match(LITERAL)?.[1];
    if (length !== undefined) return this.literal(Number(length));
    const word = this.atom(expected);
    return /^\{\d+\+?\}/.test(word) ? this.fail('the length of a literal must end its line') : word;
  }

  /** Blames the thing last looked at. */
  fail(reason: string): never {
    const rest = this.text.slice(this.start);
    if (rest === '') throw new MailError('usage', `Bad search at its end: ${reason}`);
    const column = Array.from(this.text.slice(0, this.start)).length + 1;
    const excerpt = rest.length > EXCERPT_LENGTH ? `${rest.slice(0, EXCERPT_LENGTH)}...` : rest;
    throw new MailError('usage', `Bad search at character ${column}, ${JSON.stringify(excerpt)}: ${reason}`);
  }

  private quoted(): string {
    for (let at = this.start + 1; at < this.text.length; at++) {
      if (this.text[at] === '\\') at++;
      else if (this.text[at] === '"') {
        this.position = at + 1;
        return this.text.slice(this.start + 1, at).replace(/\\(["\\])/g, '$1');
      }
    }
    return this.fail('the closing quote is missing');
  }

  /** Its length counts bytes of UTF-8. */
  private literal(length: number): string {
    const value = Buffer.from(this.text.slice(this.position, this.position + length)).subarray(0, length);
    if (value.length < length) this.fail(`the literal is shorter than ${length} bytes`);
    const text = value.toString();
    if (!this.text.startsWith(text, this.position)) this.fail('the literal ends inside a character');
    this.position += text.length;
    return text;
  }

  private match(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.position;
    const found = pattern.exec(this.text);
    if (found) this.position = pattern.lastIndex;
    return found;
  }
}
