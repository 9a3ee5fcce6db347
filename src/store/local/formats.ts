import type { Stats } from 'node:fs';
import { open } from 'node:fs/promises';
import { join } from 'node:path';
import { MailError } from '../../system/errors.js';
import { emlFormat } from '../eml/format.js';
import { maildirFormat } from '../maildir/format.js';
import { mboxFormat } from '../mbox/format.js';
import { mbxFormat } from '../mbx/format.js';
import { mhFormat } from '../mh/format.js';
import { mmdfFormat } from '../mmdf/format.js';
import { tryStat } from './files.js';
import type { LocalFormat, LocalPlace } from './format.js';

const FORMATS: readonly LocalFormat[] = [
  mboxFormat,
  maildirFormat,
  mbxFormat,
  mmdfFormat,
  mhFormat,
  emlFormat,
];

/** Before each message: its arrival time, its size, and its flags in octal. */
const TENEX_LINE = String.raw`^[ \d]?\d-[A-Za-z]{3}-\d{2,4} [^,\n]+,\d+;\d{12}`;

/** Asked first, since a tenex file may hold a From_ line and an mx directory looks like MH. */
const REFUSED_FORMATS: readonly LocalFormat[] = [
  refused('mix', directoryWith('.mixmeta')),
  refused('mx', directoryWith('.mxindex')),
  refused('tenex', startingWith(new RegExp(`${TENEX_LINE}\n`))),
  refused('mtx', startingWith(new RegExp(`${TENEX_LINE}\r\n`))),
];

/** Room for a first line that comes after a byte order mark and blank lines. */
const HEAD_BYTES = 4096;

export function formatNamed(name: string): LocalFormat {
  const isNamed = ({ names }: LocalFormat): boolean => names.includes(name);
  const format = FORMATS.find(isNamed);
  if (format) return format;
  const known = FORMATS.flatMap(({ names }) => names.slice(0, 1)).join(', ');
  const problem = REFUSED_FORMATS.some(isNamed)
    ? `Pinyon does not make folders in Pine's ${name} format`
    : `Unknown folder format "${name}"`;
  throw new MailError('unsupported', `${problem}: the formats are ${known}`);
}

/** Null for a directory that is not itself a folder, and for anything that is not mail. */
export async function detectFormat(path: string, stats: Stats): Promise<LocalFormat | null> {
  // A pipe or a device is never opened, since that alone may block or have effects.
  if (!stats.isFile() && !stats.isDirectory()) return null;
  const head = stats.isFile() ? await readHead(path) : Buffer.alloc(0);
  for (const format of [...REFUSED_FORMATS, ...FORMATS]) {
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

/** A folder that is listed and can be renamed, but whose mail is never read, added to or removed. */
function refused(name: string, recognises: LocalFormat['recognises']): LocalFormat {
  const refuse = (place: LocalPlace): Promise<never> =>
    Promise.reject(
      new MailError(
        'format',
        `${place.name.text} is in Pine's ${name} format, which Pinyon does not handle: ` +
          'to convert it, open it in Alpine and save all its messages to #driver.unix/NEW',
      ),
    );
  return { names: [name], recognises, create: refuse, open: refuse, append: refuse, remove: refuse };
}

function directoryWith(fileName: string): LocalFormat['recognises'] {
  return async (path, stats) => stats.isDirectory() && (await tryStat(join(path, fileName))) !== null;
}

function startingWith(pattern: RegExp): LocalFormat['recognises'] {
  return (_path, _stats, head) => Promise.resolve(pattern.test(head.toString('latin1')));
}
