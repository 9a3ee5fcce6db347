// An MH folder is only a directory of numbered files, and so is a directory of folders named after years.
import type { Dirent } from 'node:fs';
import { open, readdir } from 'node:fs/promises';
import { join } from 'node:path';
import { tryStat } from '../local/files.js';
import { READ_MODE } from '../local/message-file.js';
import { isMessageName, isMhInternal, RECORDS } from './layout.js';

/** Enough files to tell by, without reading all of a large folder. */
const SAMPLES = 8;
/** Reaches the second message of nearly any mbox. */
const SAMPLE_BYTES = 64 * 1024;

const MESSAGE = /^[\w-]+:/;
const FOLDER = /^(?:From |\*mbx\*|\x01{4})/;
/** procmail starts an MH message with a From_ line, so one of those alone does not make an mbox. */
const SURELY_FOLDER = /^(?:\*mbx\*|\x01{4})|\n\r?\nFrom \S+ .*\d\d:\d\d|\nX-IMAP(?:base)?: /;

/** `isNamedSo` is for a name under `#mh/`, which counts for as much as a sequence file. */
export async function isMhFolder(path: string, { isNamedSo = false } = {}): Promise<boolean> {
  const entries = await readdir(path, { withFileTypes: true }).catch(() => null);
  if (!entries) return false;
  const isMarked = isNamedSo || entries.some(({ name }) => RECORDS.includes(name));
  const others = entries.filter((entry) => entry.isFile() && entry.name[0] !== '.' && !isMhInternal(entry));
  if (!isMarked && others.length > 0) return false;
  const numbered = await sample(
    path,
    entries.filter((entry) => !entry.isDirectory() && isMessageName(entry.name)),
  );
  if (!isMarked) return numbered.length > 0 && numbered.every((head) => MESSAGE.test(head));
  if (numbered.some((head) => MESSAGE.test(head))) return true;
  if (numbered.some((head) => SURELY_FOLDER.test(head))) return false;
  return !(await sample(path, others)).some((head) => FOLDER.test(head));
}

function sample(directory: string, entries: readonly Dirent[]): Promise<string[]> {
  return Promise.all(entries.slice(0, SAMPLES).map(({ name }) => headOf(join(directory, name))));
}

/** Empty for what cannot be read. */
async function headOf(path: string): Promise<string> {
  const handle = (await tryStat(path))?.isFile() ? await open(path, READ_MODE).catch(() => null) : null;
  if (!handle) return '';
  try {
    const { buffer, bytesRead } = await handle.read(Buffer.allocUnsafe(SAMPLE_BYTES), 0, SAMPLE_BYTES, 0);
    return buffer.toString('latin1', 0, bytesRead);
  } finally {
    await handle.close();
  }
}
