// Alpine's list of subscribed folders: one name a line. Lines that are not ours are kept byte for byte.
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { decodeTextFile } from '../../text/decode-file.js';
import { replaceFile } from '../../system/durable-write.js';
import { MailError } from '../../system/errors.js';
import type { FolderEntry } from '../contract.js';
import { parseMailboxName } from '../mailbox-name.js';
import { withLockFile } from '../../system/locks/with-lock-file.js';
import { unlessMissing } from './files.js';
import { folderEntry, type Tree } from './list-folders.js';
import { isLocalName, localPath } from './namespaces.js';
import { FolderPattern, splitPattern } from './pattern.js';

const LIST_FILE = '.mailboxlist';

interface Line {
  /** A character for each byte, with the line end. */
  readonly stored: string;
  /** Absolute; null for a blank line or a folder that is not a local path. */
  readonly path: string | null;
}

export async function listSubscribed(pattern: string, tree: Tree): Promise<FolderEntry[]> {
  const { home } = tree;
  const { base, rest } = splitPattern(pattern);
  const start = join(localPath(base, home), '/');
  const wanted = new FolderPattern(rest);
  const entries: FolderEntry[] = [];
  for (const path of new Set((await readLines(home)).map((line) => line.path))) {
    if (!path?.startsWith(start) || !wanted.matches(path.slice(start.length))) continue;
    const spelled = base + path.slice(start.length);
    // A subscription outlives its folder (RFC 3501 section 6.3.6).
    entries.push(
      (await folderEntry(spelled, tree)) ?? {
        path: spelled,
        delimiter: '/',
        attributes: ['\\Noselect', '\\NonExistent'],
      },
    );
  }
  return entries;
}

export async function changeSubscription(
  folder: string,
  subscribed: boolean,
  options: { home: string; waitMs: number; signal: AbortSignal | undefined },
): Promise<void> {
  if (/[\r\n]/.test(folder))
    throw new MailError('usage', 'Cannot subscribe to a name with a line break in it');
  const { home } = options;
  const path = localPath(folder, home);
  const listPath = join(home, LIST_FILE);
  await withLockFile(listPath, options, async () => {
    const lines = await readLines(home);
    if (lines.some((line) => line.path === path) === subscribed) return;
    const kept = lines.filter((line) => line.path !== path).map((line) => Buffer.from(line.stored, 'latin1'));
    await replaceFile(listPath, Buffer.concat([...kept, Buffer.from(subscribed ? `${folder}\n` : '')]));
  });
}

async function readLines(home: string): Promise<Line[]> {
  const text = (await unlessMissing(readFile(join(home, LIST_FILE), 'latin1'))) ?? '';
  return (text.match(/[^\n]*\n|[^\n]+/g) ?? []).map((line) => {
    const name = decodeTextFile(Buffer.from(line, 'latin1')).replace(/\n$/, '');
    return {
      stored: line.endsWith('\n') ? line : `${line}\n`,
      path: pathOf(name, home),
    };
  });
}

function pathOf(text: string, home: string): string | null {
  try {
    const name = parseMailboxName(text);
    return text && isLocalName(name) ? localPath(name.path, home) : null;
  } catch {
    // One name that leads nowhere must not hide the rest.
    return null;
  }
}
