import { createReadStream } from 'node:fs';
import { explain, MailError } from '../../system/errors.js';
import { decodeTextFile } from '../../text/decode-file.js';

/** Laid out, text takes several times its size in memory. */
export const MAX_PAGED_BYTES = 128 * 1024 * 1024;

/** A file to page through, in any encoding. It may be a pipe, so its size is known only by reading it. */
export async function readPagedFile(path: string): Promise<string> {
  const chunks: Buffer[] = [];
  let size = 0;
  try {
    for await (const chunk of createReadStream(path) as AsyncIterable<Buffer>) {
      chunks.push(chunk);
      size += chunk.length;
      if (size > MAX_PAGED_BYTES)
        throw new MailError('limit', `Cannot show ${path}: it is over ${MAX_PAGED_BYTES / 1024 / 1024} MB`);
    }
  } catch (error) {
    throw explain(error, `Cannot show ${path}`);
  }
  return decodeTextFile(Buffer.concat(chunks));
}
