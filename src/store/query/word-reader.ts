import { FieldScanner } from '../../message/field-scanner.js';

const SPACE = /[ \t\r\n]*/y;
const ATOM = /[^\0- \x7f()<>[\]:;@\\,."]+/y;
const DOTTED = /[^\0- \x7f()<>[\]:;@\\,"]+/y;
const DOMAIN_LITERAL = /\[(?:[^\]\\]|\\.)*\]/sy;

/** Reads the words of RFC 5322 section 3.2, each with the space and comments after it. Null is bad syntax. */
export class WordReader {
  position: number = 0;
  lastComment: string = '';
  private readonly scanner: FieldScanner;

  constructor(private readonly text: string) {
    this.scanner = new FieldScanner(text);
    this.skipSpace();
  }

  get next(): string | undefined {
    return this.text[this.position];
  }

  skip(character: string): boolean {
    if (this.next !== character) return false;
    this.position++;
    this.skipSpace();
    return true;
  }

  /** Words with single spaces between them; empty when there are none. */
  phrase(): string | null {
    if (this.next === '.') return null;
    const words: string[] = [];
    for (let word = this.word(DOTTED); word !== null; word = this.word(DOTTED)) words.push(word);
    return words.join(' ');
  }

  localPart(): string | null {
    if (this.next === '"') return this.word(ATOM);
    let text = this.take(DOTTED);
    while (text !== null && this.next === '.') text += this.take(DOTTED) ?? '';
    return text;
  }

  domain(): string | null {
    if (this.next === '[') return this.take(DOMAIN_LITERAL);
    const labels: (string | null)[] = [];
    do labels.push(this.take(ATOM));
    while (labels.at(-1) !== null && this.skip('.'));
    const hasOpenComment = this.next === '(';
    return labels.includes(null) || hasOpenComment ? null : labels.join('.');
  }

  private word(bare: RegExp): string | null {
    const end = this.scanner.quotedEnd(this.position);
    if (end === -1) return this.take(bare);
    const word = this.inside(end);
    this.skipSpace();
    return word;
  }

  private take(pattern: RegExp): string | null {
    const word = this.match(pattern);
    if (word !== null) this.skipSpace();
    return word;
  }

  private skipSpace(): void {
    for (;;) {
      this.match(SPACE);
      const end = this.scanner.commentEnd(this.position);
      if (end === -1) return;
      this.lastComment = this.inside(end);
    }
  }

  /** Passes over quotes or parentheses that end at `end`, and gives what they hold. */
  private inside(end: number): string {
    const content = this.text.slice(this.position + 1, end - 1);
    this.position = end;
    return content.replace(/\\(.)/gs, '$1');
  }

  private match(pattern: RegExp): string | null {
    pattern.lastIndex = this.position;
    const found = pattern.exec(this.text)?.[0] ?? null;
    this.position += found?.length ?? 0;
    return found;
  }
}
