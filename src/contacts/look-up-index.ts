// BOOK.lu says where each nickname is in BOOK. Its first line is `Pinyon-lu 1 MTIME-NANOSECONDS SIZE`, each nickname
// has a line `NICKNAME TAB START TAB END`, and the last line is `End`.
import type { BigIntStats } from 'node:fs';
import { chmod, type FileHandle, open, readFile } from 'node:fs/promises';
import { replaceFile } from '../system/durable-write.js';
import { attempting } from '../system/errors.js';
import { BookContent } from './book-content.js';
import { type Contact, readEntry } from './book-format.js';
import { nicknameKey } from './expand.js';

/** Without it the index was cut short, and a nickname that it lacks may still be in the book. */
const LAST_LINE = '\nEnd\n';

export interface IndexAnswer {
  readonly contact: Contact | undefined;
}

export function writeIndex(path: string): Promise<void> {
  return attempting(`Cannot write ${path}.lu`, undefined, () =>
    withBook(path, async (book, stats) => {
      const { nicknames } = await BookContent.parse(await book.readFile(), 'dont-sort');
      const lines = [...nicknames].map(([key, { start, end }]) => `${key}\t${start}\t${end}`);
      await replaceFile(`${path}.lu`, [firstLine(stats), ...lines].join('\n') + LAST_LINE);
      // Whoever may read a shared book may use its index.
      await chmod(`${path}.lu`, Number(stats.mode) & 0o666);
    }),
  );
}

/** Null when there is no index, or it is not for the book as that is now. */
export async function lookUpInIndex(path: string, key: string): Promise<IndexAnswer | null> {
  try {
    const index = await readFile(`${path}.lu`, 'utf8');
    return await withBook(path, async (book, stats) => {
      if (!index.startsWith(`${firstLine(stats)}\n`) || !index.endsWith(LAST_LINE)) return null;
      const at = index.indexOf(`\n${key}\t`) + 1;
      if (at === 0) return { contact: undefined };
      const [, start = NaN, end = NaN] = index.slice(at, index.indexOf('\n', at)).split('\t').map(Number);
      if (!(start >= 0 && end > start && end <= stats.size)) return null;
      const { buffer } = await book.read(Buffer.alloc(end - start), 0, end - start, start);
      const contact = readEntry(buffer.toString('latin1'));
      return contact && nicknameKey(contact.nickname) === key ? { contact } : null;
    });
  } catch {
    // Reading the book itself gives the answer, or says what is wrong.
    return null;
  }
}

function firstLine({ mtimeNs, size }: BigIntStats): string {
  return `Pinyon-lu 1 ${mtimeNs} ${size}`;
}

/** Through one descriptor, so that the times and the bytes are of one file even if the book is being replaced. */
async function withBook<Result>(
  path: string,
  work: (book: FileHandle, stats: BigIntStats) => Promise<Result>,
): Promise<Result> {
  const book = await open(path, 'r');
  try {
    return await work(book, await book.stat({ bigint: true }));
  } finally {
    await book.close();
  }
}
