import { LF } from '../message/line-ends.js';
import type { SubmitProgress } from './contract.js';

/** Small enough that a slow link shows progress before its deadline, and that keys stay live. */
const CHUNK_BYTES = 64 * 1024;

/** A message in wire form as SMTP and NNTP send it, up to but not including the final dot. */
export function* stuffedChunks(message: Buffer): Generator<{ chunk: Buffer; progress: SubmitProgress }> {
  for (let start = 0; start < message.length; start += CHUNK_BYTES) {
    const end = Math.min(start + CHUNK_BYTES, message.length);
    const text = message.toString('latin1', start, end).replaceAll('\n.', '\n..');
    const opensWithDot = text.startsWith('.') && (start === 0 || message[start - 1] === LF);
    yield {
      chunk: Buffer.from(opensWithDot ? `.${text}` : text, 'latin1'),
      progress: { stage: 'sending', sentBytes: end, totalBytes: message.length },
    };
  }
}
