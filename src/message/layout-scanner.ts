import { MailError } from '../system/errors.js';
import { Header } from './header.js';
import { CR, LF } from './line-ends.js';
import { headerTooLarge, LineSplitter, MAX_HEADER_BYTES } from './line-splitter.js';
import { partFields, type PartFields } from './part-header.js';

/** Dovecot's limits too. A large digest has some hundred parts, and a long chain of forwards twenty levels. */
export const MAX_PARTS = 10_000;
export const MAX_NESTING = 100;

/** A body line matters only as a delimiter, and this is past the longest line that mail may have. */
const KEPT_BODY_LINE_BYTES = 1024;

const HYPHEN = 0x2d;

/** A place in the stored message, with the line ends that come before it. */
export interface Position {
  readonly offset: number;
  readonly lineFeeds: number;
  readonly bareLineFeeds: number;
}

/** Where a header and its body lie. */
export interface Entity {
  readonly fields: PartFields;
  readonly start: Position;
  readonly bodyStart: Position;
  readonly end: Position;
  readonly children: readonly Entity[];
}

interface OpenEntity {
  readonly start: Position;
  readonly children: Entity[];
  readonly headerLines: Buffer[];
  /** Null while the header is still being read. */
  body: { readonly fields: PartFields; readonly start: Position } | null;
}

/** Finds the parts of a message that is written to it in chunks, keeping only their headers. */
export class LayoutScanner {
  private readonly splitter: LineSplitter = new LineSplitter();
  /** From the message itself down to the part being read. */
  private readonly open: OpenEntity[] = [];
  private entityCount: number = 0;
  private inHeader: boolean = true;

  private offset: number = 0;
  private previousByte: number | undefined;
  private lineStart: Position = { offset: 0, lineFeeds: 0, bareLineFeeds: 0 };
  private previousLineEnd: Position = this.lineStart;
  /** Where the open parts end if a delimiter comes next: the line end before it is the delimiter's own. */
  private contentEnd: Position = this.lineStart;
  /** The current line so far, or null if it does not matter. */
  private kept: Buffer[] | null = null;

  constructor() {
    this.openEntity();
  }

  write(chunk: Buffer): void {
    for (let start = 0; start < chunk.length;) {
      const lineFeed = chunk.indexOf(LF, start);
      const end = lineFeed === -1 ? chunk.length : lineFeed + 1;
      const lengthSoFar = this.offset - this.lineStart.offset;
      if (lengthSoFar === 0) this.kept = this.inHeader || chunk[start] === HYPHEN ? [] : null;
      if (this.inHeader && lengthSoFar > MAX_HEADER_BYTES) throw headerTooLarge();
      if (this.inHeader || lengthSoFar < KEPT_BODY_LINE_BYTES) this.kept?.push(chunk.subarray(start, end));
      this.offset += end - start;
      if (lineFeed !== -1)
        this.endLine((lineFeed > 0 ? chunk[lineFeed - 1] : this.previousByte) === CR ? 2 : 1);
      start = end;
    }
    this.previousByte = chunk.at(-1) ?? this.previousByte;
  }

  end(): Entity {
    if (this.offset > this.lineStart.offset) this.endLine(0);
    this.contentEnd = this.previousLineEnd = this.lineStart;
    this.closeDownTo(0);
    return this.closeEntity();
  }

  private get current(): OpenEntity {
    const entity = this.open.at(-1);
    if (entity === undefined) throw new Error('The message has already ended');
    return entity;
  }

  private endLine(lineEndLength: number): void {
    const { lineFeeds, bareLineFeeds } = this.lineStart;
    this.lineStart = {
      offset: this.offset,
      lineFeeds: lineFeeds + (lineEndLength > 0 ? 1 : 0),
      bareLineFeeds: bareLineFeeds + (lineEndLength === 1 ? 1 : 0),
    };
    const isContent = this.kept === null || this.interpret(Buffer.concat(this.kept));
    this.previousLineEnd = { offset: this.offset - lineEndLength, lineFeeds, bareLineFeeds };
    this.contentEnd = isContent ? this.previousLineEnd : this.lineStart;
  }

  /** Whether the line was mere content. The line end of a header line or a delimiter stays in the enclosing part. */
  private interpret(line: Buffer): boolean {
    const role = this.splitter.feed(line);
    if (role.kind === 'delimiter') {
      this.closeDownTo(role.depth);
      if (!role.closes) this.openEntity();
      return false;
    }
    if (!this.inHeader) return true;
    this.current.headerLines.push(line);
    if (role.kind === 'header-end') this.startBody();
    return false;
  }

  private openEntity(): void {
    if (++this.entityCount > MAX_PARTS)
      throw new MailError('limit', `There are more than ${MAX_PARTS} parts`);
    if (this.open.length >= MAX_NESTING) {
      throw new MailError('limit', `Parts are nested more than ${MAX_NESTING} deep`);
    }
    this.open.push({ start: this.lineStart, children: [], headerLines: [], body: null });
    this.inHeader = true;
  }

  private readFields(): PartFields {
    const inDigest = this.open.at(-2)?.body?.fields.type === 'multipart/digest';
    const header = new Header(Buffer.concat(this.current.headerLines.splice(0)), this.nearbyCharset());
    return partFields(header, inDigest ? 'message/rfc822' : 'text/plain');
  }

  /** A raw 8-bit file name is likely to be in the charset of the text that came with it. */
  private nearbyCharset(): string | null {
    let first = this.open.at(-2)?.children[0];
    while (first?.children[0]) first = first.children[0];
    return first?.fields.parameters.charset ?? null;
  }

  private startBody(): void {
    const fields = this.readFields();
    this.current.body = { fields, start: this.lineStart };
    this.inHeader = false;
    const boundary = fields.type.startsWith('multipart/') ? fields.parameters.boundary?.trimEnd() : undefined;
    this.splitter.setBoundary(boundary ? Buffer.from(boundary) : null);
    if (fields.type !== 'message/rfc822') return;
    this.splitter.enterMessage();
    this.openEntity();
  }

  private closeDownTo(depth: number): void {
    while (this.open.length > depth + 1) {
      const entity = this.closeEntity();
      this.current.children.push(entity);
    }
    this.inHeader = false;
  }

  private closeEntity(): Entity {
    const { start, children, body } = this.current;
    const fields = body?.fields ?? this.readFields();
    this.open.pop();
    if (body && body.start.offset < this.contentEnd.offset) {
      return { fields, start, bodyStart: body.start, end: this.contentEnd, children };
    }
    // With no body to take it from, the delimiter takes the header's last line end.
    const end = start.offset < this.contentEnd.offset ? this.previousLineEnd : this.contentEnd;
    return { fields, start, bodyStart: end, end, children };
  }
}
