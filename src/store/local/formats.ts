import type { Stats } from 'node:fs';
import { open } from 'node:fs/promises';
import { MailError } from '../../system/errors.js';
import { maildirFormat } from '../maildir/format.js';
import { mboxFormat } from '../mbox/format.js';
import type { LocalFormat } from './format.js';

const FORMATS: readonly LocalFormat[] = [mboxFormat, maildirFormat];

/** Room for a first line that comes after a byte order mark and blank lines. */
const HEAD_BYTES = 4096;

export function formatNamed(name: string): LocalFormat {
  const format = FORMATS.find(({ names }) => names.includes(name));
  if (format) return format;
  const known = FORMATS.map(({ names }) => names[0]).join(', ');
  throw new MailError('unsupported', `Unknown folder format "${name}": the formats are ${known}`);
}

/** Null for a directory that is not itself a folder, and for anything that is not mail. */
export async function detectFormat(path: string, stats: Stats): Promise<LocalFormat | null> {
  // A pipe or a device is never opened, since that alone may block or have effects.
  if (!stats.isFile() && !stats.isDirectory()) return null;
  const head = stats.isFile() ? await readHead(path) : Buffer.alloc(0);
  for (const format of FORMATS) {
    if (await format.recognises(path, stats, head)) return format;
  }
  return stats.isFile() && head.length === 0 ? mboxFormat : null;
}

async function readHead(path: string): Promise<Buffer> {
  const handle = await open(path, 'r');
  try {
    const { buffer, bytesRead } = await handle.read(Buffer.alloc(HEAD_BYTES), 0, HEAD_BYTES, 0);
    return buffer.subarray(0, bytesRead);
  } finally {
    await handle.close();
  }
}
