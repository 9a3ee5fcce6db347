export interface WrittenLine {
  text: string;
  readonly quoteDepth: number;
}

/** Deeper lists and longer padding go no further right, so that their text still has room. */
const MAX_INDENT = 32;

/** Gathers running text into lines, with never more than one blank line between them and none at either end. */
export class LineWriter {
  readonly lines: WrittenLine[] = [];
  private quoteDepth: number = 0;
  private indent: number = 0;
  /** Takes the place of the indent on the next line: the bullet of a list item. */
  private marker: string = '';
  private current: WrittenLine | null = null;
  private spaceDue: boolean = false;
  private hardSpaces: number = 0;
  /** The quote depth of the blank line to put before the next text, if one is due. */
  private gapDepth: number | null = null;

  /** Runs of white space become one space. No-break spaces are kept, but alone they only make a blank line. */
  words(text: string): void {
    for (const [index, word] of text.split(/[ \t\n\r\f]+/).entries()) {
      this.spaceDue ||= index > 0;
      if (word.trim() !== '') this.verbatim(word.replaceAll('\u00a0', ' '));
      else this.hardSpaces += word.length;
    }
  }

  verbatim(text: string, extraQuoteDepth: number = 0): void {
    if (this.current === null) {
      const previous = this.lines.at(-1);
      if (this.gapDepth !== null && previous)
        this.lines.push({ text: '', quoteDepth: Math.min(this.gapDepth, previous.quoteDepth) });
      const margin = this.marker.padStart(Math.min(this.indent, MAX_INDENT));
      this.current = { text: margin, quoteDepth: this.quoteDepth + extraQuoteDepth };
      this.lines.push(this.current);
      this.marker = '';
      this.gapDepth = null;
    } else if (this.spaceDue) {
      this.current.text += ' ';
    }
    this.current.text += ' '.repeat(Math.min(this.hardSpaces, MAX_INDENT)) + text;
    this.spaceDue = false;
    this.hardSpaces = 0;
  }

  /** Adds to the last line, even if it has ended. */
  append(text: string): void {
    const last = this.lines.at(-1);
    if (last) last.text += text;
  }

  endLine(): void {
    if (this.current === null && this.hardSpaces > 0) this.gapDepth ??= this.quoteDepth;
    this.hardSpaces = 0;
    this.current = null;
  }

  /** Ends the line, or leaves a blank one if it is empty. */
  lineBreak(): void {
    if (this.current === null) this.gap();
    this.endLine();
  }

  gap(): void {
    this.endLine();
    this.gapDepth = Math.min(this.gapDepth ?? Infinity, this.quoteDepth);
  }

  /** Copies in what another writer wrote. */
  block(lines: readonly WrittenLine[]): void {
    for (const { text, quoteDepth } of lines) {
      this.endLine();
      this.verbatim(text, quoteDepth);
    }
    this.endLine();
  }

  quoted(write: () => void): void {
    this.endLine();
    this.quoteDepth++;
    write();
    this.quoteDepth--;
    this.gap();
  }

  indented(marker: string, write: () => void): void {
    this.endLine();
    this.indent += marker.length;
    this.marker = marker;
    write();
    this.marker = '';
    this.indent -= marker.length;
    this.endLine();
  }
}
