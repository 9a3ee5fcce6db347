// How Maildirs hold one another. Nested ones need nothing special. Maildir++ keeps `top/A/B` as `top/.A.B`.
import { readdir } from 'node:fs/promises';
import { basename, dirname, join, relative } from 'node:path';
import type iconvLite from 'iconv-lite';
import { lazyLibrary } from '../../system/lazy.js';
import { isDirectory, tryStat } from '../local/files.js';
import { isMaildir, isMaildirInternal, SUBDIRECTORIES, SUBFOLDER_MARK } from './layout.js';

const iconv = lazyLibrary<typeof iconvLite>('iconv-lite');

export interface DottedFolder {
  /** Its name below the directory that was asked about. */
  readonly levels: readonly string[];
  readonly path: string;
}

/** Where on disk the folder of this name is; the name itself if there is none. */
export async function locateFolder(path: string): Promise<string> {
  if ((await tryStat(path))?.isFile() || (await isMaildir(path))) return path;
  return (await dottedFoldersUnder(path)).find(({ levels }) => levels.length === 0)?.path ?? path;
}

/** The Maildir++ folders of which this directory is the top. */
export async function dottedFoldersIn(top: string): Promise<DottedFolder[]> {
  const topIsMaildir = await isMaildir(top);
  const folders: DottedFolder[] = [];
  for (const name of await namesIn(top)) {
    if (!/^(\.[^.]+)+$/.test(name)) continue;
    const path = join(top, name);
    // Elsewhere, a name such as ~/.maildir is only a hidden Maildir.
    if ((topIsMaildir || (await tryStat(join(path, SUBFOLDER_MARK)))) && (await isMaildir(path))) {
      folders.push({ levels: name.slice(1).split('.').map(decodeLevel), path });
    }
  }
  return folders;
}

/** The Maildir++ folders at this name or below it, whose top is somewhere above. */
export async function dottedFoldersUnder(path: string): Promise<DottedFolder[]> {
  const top = (await maildirAbove(path)) ?? (await directoryAbove(path));
  const prefix = relative(top, path).split('/');
  return (await dottedFoldersIn(top))
    .filter(({ levels }) => prefix.every((level, index) => levels[index] === level))
    .map((folder) => ({ ...folder, levels: folder.levels.slice(prefix.length) }));
}

/** Where a new Maildir of this name belongs if its tree is Maildir++, else null. */
export async function dottedPathFor(path: string): Promise<string | null> {
  const top = await maildirAbove(path);
  if (top === null) return null;
  const levels = relative(top, path).split('/');
  // A dot would be read back as one more level.
  if (levels.some((level) => level.includes('.'))) return null;
  const isServerMaildir = /^\.?maildir$/i.test(basename(top)) && !(await hasSubfolders(top));
  if (!isServerMaildir && (await dottedFoldersIn(top)).length === 0) return null;
  return join(top, `.${levels.map(encodeLevel).join('.')}`);
}

/** Inside a Maildir, or beside one named INBOX, which is how mbsync and OfflineIMAP lay out an account. */
export async function isInMaildirTree(path: string, home: string): Promise<boolean> {
  if ((await maildirAbove(path)) !== null) return true;
  const parent = await directoryAbove(path);
  const inbox = (await namesIn(parent)).find((name) => name.toUpperCase() === 'INBOX');
  return parent !== home && inbox !== undefined && isMaildir(join(parent, inbox));
}

export async function isReservedPath(path: string): Promise<boolean> {
  const top = await maildirAbove(path);
  return top !== null && SUBDIRECTORIES.includes(relative(top, path).split('/')[0] ?? '');
}

export async function hasSubfolders(maildir: string): Promise<boolean> {
  const entries = await readdir(maildir, { withFileTypes: true });
  return entries.some((entry) => !entry.isFile() && !isMaildirInternal(entry));
}

function namesIn(directory: string): Promise<string[]> {
  return readdir(directory).catch(() => []);
}

async function maildirAbove(path: string): Promise<string | null> {
  for (let above = dirname(path); above !== dirname(above); above = dirname(above)) {
    if (await isMaildir(above)) return above;
  }
  return null;
}

async function directoryAbove(path: string): Promise<string> {
  let above = dirname(path);
  while (above !== dirname(above) && !(await isDirectory(above))) above = dirname(above);
  return above;
}

/** Dovecot and Courier spell these names in IMAP's modified UTF-7. */
function encodeLevel(level: string): string {
  return /[^ -%'-~]/.test(level) ? iconv().encode(level, 'utf-7-imap').toString('latin1') : level;
}

/** Other programs write the name as it is, so one that is not well-formed UTF-7 is left alone. */
function decodeLevel(stored: string): string {
  if (!stored.includes('&')) return stored;
  const level = iconv().decode(Buffer.from(stored), 'utf-7-imap');
  return encodeLevel(level) === stored && !/[./\0]/.test(level) ? level : stored;
}
