import { type ByteSource, bytesOf } from '../journal/file-bytes.js';
import { statsOf } from '../journal/folder-file.js';
import type { JournalledFile } from '../journal/journal.js';
import { rewriteFile } from '../journal/rewrite.js';
import type { Framing } from './framing.js';
import { splitMessages } from './split.js';
import type { StoredEntry } from './stored-entry.js';
import { isHidden } from './stored-form.js';

/** Puts back, at the end of the file, each message of a journal that is not in the file whole. */
export async function rescueMessages(
  framing: Framing,
  file: JournalledFile,
  old: ByteSource,
  start: number,
  end: number,
): Promise<boolean> {
  const source = bytesOf(file.handle.fd);
  const size = Number(statsOf(file).size);
  const present = new Set<number>();
  await splitMessages(framing, source, { start: 0, end: size }, (entry) => present.add(entry.fingerprint));

  const missing: Buffer[] = [];
  let hasMessages = false;
  const keepIfMissing = (entry: StoredEntry, entryEnd: number): void => {
    hasMessages = true;
    if (!present.has(entry.fingerprint) && !isHidden(entry)) missing.push(old(entry.start, entryEnd));
  };
  await splitMessages(framing, old, { start, end }, keepIfMissing);
  if (missing.length === 0) return hasMessages;
  const bytes = Buffer.concat(size > 0 ? [framing.paddingAfter(source, size, '\n'), ...missing] : missing);
  await rewriteFile(file, { size, edits: [{ messageStart: size, offset: size, length: 0, bytes }] });
  return true;
}
