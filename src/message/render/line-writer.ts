import { type Link, type LinkRange, shiftLinks } from './links.js';

export interface WrittenLine {
  text: string;
  readonly quoteDepth: number;
  links?: LinkRange[];
}

/** Deeper lists and longer padding go no further right, so that their text still has room. */
const MAX_INDENT = 32;

/** Gathers running text into lines, with never more than one blank line between them and none at either end. */
export class LineWriter {
  readonly lines: WrittenLine[] = [];
  /** What the text being written leads to. */
  link: Link | null = null;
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

  verbatim(text: string): void {
    const line = this.write(text, 0);
    const { link } = this;
    if (link === null) return;
    const links = (line.links ??= []);
    const earlier = links.at(-1)?.link === link ? links.pop() : undefined;
    links.push({ start: earlier?.start ?? line.text.length - text.length, end: line.text.length, link });
  }

  private write(text: string, extraQuoteDepth: number): WrittenLine {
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
    return this.current;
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

  /** Copies in a line that another writer wrote. */
  wholeLine({ text, quoteDepth, links }: WrittenLine): void {
    this.endLine();
    const line = this.write(text, quoteDepth);
    if (links) line.links = shiftLinks(links, line.text.length - text.length);
    this.endLine();
  }

  async quoted(write: () => Promise<void>): Promise<void> {
    this.endLine();
    this.quoteDepth++;
    await write();
    this.quoteDepth--;
    this.gap();
  }

  async indented(marker: string, write: () => Promise<void>): Promise<void> {
    this.endLine();
    this.indent += marker.length;
    this.marker = marker;
    await write();
    this.marker = '';
    this.indent -= marker.length;
    this.endLine();
  }
}
