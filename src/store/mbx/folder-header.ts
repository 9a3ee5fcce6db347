// The first 2,048 bytes of an mbx: UIDVALIDITY, the last UID, the keywords' names and the last writer.
import { MailError } from '../../system/errors.js';
import { claimMbxAlone } from '../../system/locks/mbx-lock.js';
import type { JournalledFile } from '../journal/journal.js';
import { ALPINE_KEYWORDS, unlistedKeywords } from '../journal/stored-flags.js';

export const HEADER_BYTES = 2048;
export const SIGNATURE = '*mbx*';
/** Alpine drops a longer one, and thirty of these just fit. */
const MAX_KEYWORD_BYTES = 64;

const NUMBERS = /^\*mbx\*\r\n([\da-f]{8})([\da-f]{8})\r\n/i;

export interface FolderHeader {
  readonly uidValidity: number;
  readonly lastUid: number;
  /** The first has bit 0 in a message's record. */
  readonly keywords: readonly string[];
}

export function hexadecimal(value: number, digits: number = 8): string {
  return value.toString(16).padStart(digits, '0');
}

/** Null if it is damaged. */
export function parseHeader(bytes: Buffer): FolderHeader | null {
  const [numbers, validity = '', lastUid = ''] = NUMBERS.exec(bytes.toString('latin1')) ?? [];
  if (numbers === undefined) return null;
  const lines = bytes.toString('utf8', numbers.length).split('\r\n').slice(0, -1);
  const unused = lines.findIndex((line) => line === '' || line.includes('\0'));
  return {
    uidValidity: Number.parseInt(validity, 16),
    lastUid: Number.parseInt(lastUid, 16),
    keywords: lines.slice(0, unused < 0 ? undefined : unused).slice(0, ALPINE_KEYWORDS),
  };
}

/** A new process id at the end tells a running Alpine to read all flags again. */
export function formatHeader({ uidValidity, lastUid, keywords }: FolderHeader): Buffer {
  const slots = Array.from({ length: ALPINE_KEYWORDS }, (_, index) => keywords[index] ?? '');
  const lines = Buffer.from(
    [SIGNATURE, hexadecimal(uidValidity) + hexadecimal(lastUid), ...slots, ''].join('\r\n'),
  );
  const writer = Buffer.from(`${hexadecimal(process.pid)}\r\n`);
  const room = HEADER_BYTES - lines.length - writer.length;
  if (room < 0) throw new MailError('limit', 'The keywords do not fit in the header of an mbx folder');
  return Buffer.concat([lines, Buffer.alloc(room), writer]);
}

/** The list with each of `wanted` in it. */
export function withKeywords(
  { path, handle }: JournalledFile,
  listed: readonly string[],
  wanted: readonly string[],
): readonly string[] {
  const keywords = [...listed];
  for (const keyword of unlistedKeywords(listed, wanted)) {
    const attempt = `Cannot add the keyword ${keyword} to ${path}`;
    if (keywords.length === ALPINE_KEYWORDS) {
      throw new MailError('limit', `${attempt}: an mbx folder holds at most ${ALPINE_KEYWORDS} keywords`);
    }
    if (Buffer.byteLength(keyword) > MAX_KEYWORD_BYTES) {
      throw new MailError(
        'limit',
        `${attempt}: in an mbx folder it may have at most ${MAX_KEYWORD_BYTES} bytes`,
      );
    }
    // Alpine gives its next keyword the place that was free when it last looked, and so would rename ours.
    if (!claimMbxAlone(handle.fd)) throw new MailError('locked', `${attempt} while it is open in Alpine`);
    keywords.push(keyword);
  }
  return keywords;
}
