// ~/dead.letter holds the last cancelled draft, which the next replaces, and unsent messages, which stay.
import { readFile, rename } from 'node:fs/promises';
import { mboxEntry } from '../../store/mbox/entry.js';
import { isSeparatorAt } from '../../store/mbox/separator.js';
import { replaceFile } from '../../system/durable-write.js';
import { errorCode, explain } from '../../system/errors.js';
import { withLockFile } from '../../system/locks/with-lock-file.js';

/** The mark is in the From_ line, so that the message itself is left as it was. */
const CANCELLED_MARK = 'From cancelled ';
/** Long enough for many scripts that fail at once to take turns. */
const LOCK_WAIT_MS = 15_000;

export function addUnsent(path: string, content: Buffer): Promise<void> {
  return rewrite(path, async (earlier) => [earlier, entryOf(content)]);
}

/** As in Pine, earlier cancelled drafts move along `fileCount` files, and the oldest makes way. */
export function replaceCancelled(path: string, content: Buffer, fileCount: number): Promise<void> {
  return rewrite(path, async (earlier) => {
    const pieces = piecesOf(earlier);
    const cancelled = pieces.filter(isCancelled).join('');
    if (cancelled !== '' && fileCount > 1) {
      await makeWay(path, fileCount);
      await replaceFile(`${path}2`, Buffer.from(cancelled, 'latin1'));
    }
    const unsent = pieces.filter((piece) => !isCancelled(piece));
    return [...unsent, entryOf(content).replace(/^From \S+ /, CANCELLED_MARK)];
  });
}

/** Text here is Latin-1, which gives every byte back. */
async function rewrite(path: string, change: (earlier: string) => Promise<string[]>): Promise<void> {
  try {
    await withLockFile(path, { waitMs: LOCK_WAIT_MS, signal: undefined }, async () => {
      const pieces = await change((await readFile(path, 'latin1').catch(ignoreMissing)) ?? '');
      await replaceFile(path, Buffer.from(pieces.map(withLastLineEnded).join(''), 'latin1'));
    });
  } catch (error) {
    throw explain(error, `Cannot write ${path}`);
  }
}

async function makeWay(path: string, fileCount: number): Promise<void> {
  for (let age = fileCount; age > 2; age--)
    await rename(`${path}${age - 1}`, `${path}${age}`).catch(ignoreMissing);
}

/** Each message, and any text before the first. */
function piecesOf(text: string): string[] {
  const starts = [...text.matchAll(/\nFrom /g)].map(({ index }) => index + 1);
  const bounds = [0, ...starts.filter((start) => startsMessage(text.slice(start)))];
  return bounds.map((start, index) => text.slice(start, bounds[index + 1]));
}

/** Pine leaves its cancelled draft as plain text. */
function isCancelled(piece: string): boolean {
  return piece.startsWith(CANCELLED_MARK) || !startsMessage(piece);
}

function startsMessage(text: string): boolean {
  return isSeparatorAt(Buffer.from(text.slice(0, text.indexOf('\n') + 1), 'latin1'), 0);
}

function entryOf(content: Buffer): string {
  return mboxEntry({ content, wireLineEnds: true }).toString('latin1');
}

function withLastLineEnded(piece: string): string {
  return piece === '' || piece.endsWith('\n') ? piece : `${piece}\n\n`;
}

function ignoreMissing(error: unknown): undefined {
  if (errorCode(error) !== 'ENOENT') throw error;
  return undefined;
}
