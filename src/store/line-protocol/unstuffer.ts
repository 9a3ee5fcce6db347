import { CR, LF } from '../../message/line-ends.js';

const CRLF = Buffer.from('\r\n');
const DOT_LINE = Buffer.from('\r\n.');
const END_LENGTH = '\r\n.\r\n'.length;

/**
 * Takes a multi-line answer in pieces cut anywhere, and drops the dot that begins a line (RFC 1939 section 3,
 * RFC 3977 section 3.1.1). Only CRLF ends a line, so a bare CR or LF in a message is data like any other byte.
 */
export class Unstuffer {
  private readonly pieces: Buffer[] = [];
  /** What cannot be judged until more comes. At first it stands for the end of the status line. */
  private held: Buffer = CRLF;

  /** Null until the closing dot, and then the bytes that follow its line. */
  write(chunk: Buffer): Buffer | null {
    const data = Buffer.concat([this.held, chunk]);
    let from = 0;
    let at = data.indexOf(DOT_LINE);
    for (; at !== -1 && at + END_LENGTH <= data.length; at = data.indexOf(DOT_LINE, from)) {
      this.pieces.push(data.subarray(from, at + CRLF.length));
      from = at + DOT_LINE.length;
      if (data[from] === CR && data[from + 1] === LF) return data.subarray(at + END_LENGTH);
    }
    const cut = at === -1 ? Math.max(from, data.length - CRLF.length) : at;
    this.pieces.push(data.subarray(from, cut));
    this.held = data.subarray(cut);
    return null;
  }

  content(): Buffer {
    return Buffer.concat(this.pieces).subarray(CRLF.length);
  }
}
