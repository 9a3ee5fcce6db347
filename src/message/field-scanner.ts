/** Finds the ends of quoted strings and comments (RFC 5322 section 3.2), in linear time even if none is closed. */
export class FieldScanner {
  private quotesClose: boolean = true;
  private commentsClose: boolean = true;

  constructor(private readonly text: string) {}

  /** Just past the quoted string that starts at `start`, or -1 if none does. */
  quotedEnd(start: number): number {
    if (this.text[start] !== '"' || !this.quotesClose) return -1;
    for (let at = start + 1; at < this.text.length; at++) {
      if (this.text[at] === '\\') at++;
      else if (this.text[at] === '"') return at + 1;
    }
    this.quotesClose = false;
    return -1;
  }

  /** Just past the comment that starts at `start`, or -1 if none does. */
  commentEnd(start: number): number {
    if (this.text[start] !== '(' || !this.commentsClose) return -1;
    let depth = 0;
    for (let at = start; at < this.text.length; at++) {
      if (this.text[at] === '\\') at++;
      else if (this.text[at] === '(') depth++;
      else if (this.text[at] === ')' && --depth === 0) return at + 1;
    }
    this.commentsClose = false;
    return -1;
  }
}

export function withoutComments(text: string): string {
  if (!text.includes('(')) return text;
  const scanner = new FieldScanner(text);
  let output = '';
  for (let at = 0; at < text.length;) {
    const commentEnd = scanner.commentEnd(at);
    const end = Math.max(commentEnd, scanner.quotedEnd(at), at + 1);
    output += commentEnd === -1 ? text.slice(at, end) : ' ';
    at = end;
  }
  return output;
}
