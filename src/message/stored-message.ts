import { MailError, throwIfCancelled } from '../system/errors.js';
import { Slices } from '../system/slices.js';
import { headerLength } from './header.js';
import { LayoutScanner } from './layout-scanner.js';
import { numberParts, type ByteRange, type MessageLayout } from './message-layout.js';
import type { MessageSource, MimePart } from './mime-part.js';

type Open = (signal?: AbortSignal) => AsyncIterable<Buffer>;

/** Nearly every message is smaller, and is then read from its store once however many parts are asked for. */
const MAX_KEPT_BYTES = 1024 * 1024;

/** Small enough that the work on one piece fits in a slice. */
const PIECE_BYTES = 64 * 1024;

/**
 * The tree and sections of a message that `open` can stream any number of times. It is scanned at most once,
 * so keep the source while the message is in use. Past a limit, only ``, `HEADER` and `TEXT` can be read.
 */
export function storedMessage(open: Open): MessageSource {
  return new StoredMessage(open);
}

export function bufferedMessage(bytes: Buffer): MessageSource {
  return new StoredMessage(async function* () {
    yield bytes;
  });
}

class StoredMessage implements MessageSource {
  private layout: MessageLayout | undefined;
  private kept: Buffer | undefined;

  constructor(private readonly open: Open) {}

  async structure(signal?: AbortSignal): Promise<MimePart> {
    return (await this.scan(signal)).root;
  }

  read(section: string, signal?: AbortSignal): AsyncIterable<Buffer> {
    const name = section.toUpperCase();
    if (name === '') return this.pieces(signal);
    if (name === 'HEADER' || name === 'TEXT') return headerOrText(this.pieces(signal), name);
    return this.readPart(name, signal);
  }

  private async *readPart(section: string, signal: AbortSignal | undefined): AsyncIterable<Buffer> {
    const range = (await this.scan(signal)).sections.get(section);
    if (range === undefined) throw new MailError('not-found', `The message has no part ${section}`);
    yield* within(this.pieces(signal), range);
  }

  private async *pieces(signal: AbortSignal | undefined): AsyncIterable<Buffer> {
    throwIfCancelled(signal);
    const slices = new Slices(signal);
    for await (const chunk of this.kept ? [this.kept] : this.open(signal)) {
      for (let start = 0; start < chunk.length; start += PIECE_BYTES) {
        if (slices.due) await slices.pause();
        throwIfCancelled(signal);
        yield chunk.subarray(start, start + PIECE_BYTES);
      }
    }
  }

  private async scan(signal: AbortSignal | undefined): Promise<MessageLayout> {
    throwIfCancelled(signal);
    if (this.layout) return this.layout;
    const scanner = new LayoutScanner();
    const beginning: Buffer[] = [];
    let size = 0;
    for await (const piece of this.pieces(signal)) {
      scanner.write(piece);
      size += piece.length;
      if (size <= MAX_KEPT_BYTES) beginning.push(piece);
    }
    if (size <= MAX_KEPT_BYTES) this.kept = Buffer.concat(beginning);
    this.layout = numberParts(scanner.end());
    return this.layout;
  }
}

async function* within(pieces: AsyncIterable<Buffer>, [start, end]: ByteRange): AsyncIterable<Buffer> {
  if (start === end) return;
  let offset = 0;
  for await (const piece of pieces) {
    if (offset + piece.length > start) yield piece.subarray(Math.max(0, start - offset), end - offset);
    offset += piece.length;
    if (offset >= end) return;
  }
  throw new MailError('io', 'The message became shorter while it was being read');
}

async function* headerOrText(
  pieces: AsyncIterable<Buffer>,
  wanted: 'HEADER' | 'TEXT',
): AsyncIterable<Buffer> {
  // The blank line may begin in the piece before. The first byte stands for whatever came earlier in that line.
  let tail: Buffer | null = Buffer.from('x\n');
  for await (const piece of pieces) {
    if (tail === null) {
      yield piece;
      continue;
    }
    const joined: Buffer = Buffer.concat([tail, piece]);
    const length = headerLength(joined);
    const cut = length === -1 ? piece.length : length - tail.length;
    if (wanted === 'HEADER') yield piece.subarray(0, cut);
    else if (cut < piece.length) yield piece.subarray(cut);
    if (length !== -1 && wanted === 'HEADER') return;
    tail = length === -1 ? Buffer.concat([Buffer.from('x'), joined.subarray(-2)]) : null;
  }
}
