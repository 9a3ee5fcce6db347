import type { Dirent } from 'node:fs';
import { readdir } from 'node:fs/promises';
import { join } from 'node:path';
import { throwIfCancelled } from '../../system/errors.js';
import type { FolderEntry } from '../contract.js';
import { isMaildir, isMaildirInternal } from '../maildir/layout.js';
import { type DottedFolder, dottedFoldersIn, dottedFoldersUnder } from '../maildir/tree.js';
import { isMhInternal } from '../mh/layout.js';
import { isMhFolder } from '../mh/recognise.js';
import { tryStat, unlessMissing } from './files.js';
import { detectFormat } from './formats.js';
import { localPath } from './namespaces.js';
import { FolderPattern, splitPattern } from './pattern.js';

export interface Tree {
  readonly home: string;
  /** Under `#mh/`, where every directory may be a folder and no file is one. */
  readonly isMhTree: boolean;
}

/** A name in the tree that the user sees, which for Maildir++ is not the tree on disk. */
interface Branch {
  readonly path: string;
  /** The Maildir++ folders at this name or below it, with their levels counted from here. */
  readonly dotted: readonly DottedFolder[];
}

interface Description {
  readonly attributes: string[];
  readonly children: ReadonlyMap<string, Branch>;
  /** The same for every way of reaching one directory. */
  readonly identity: string;
}

export async function listFolders(pattern: string, tree: Tree, signal?: AbortSignal): Promise<FolderEntry[]> {
  if (!/[*%]/.test(pattern)) {
    const entry = await folderEntry(pattern, tree);
    return entry ? [entry] : [];
  }
  const { base, rest } = splitPattern(pattern);
  const wanted = new FolderPattern(rest);
  const entries: FolderEntry[] = [];

  const visit = async (parent: Description, prefix: string, above: readonly string[]): Promise<void> => {
    // A symlink to a directory above is listed, but not entered.
    if (above.includes(parent.identity)) return;
    for (const [level, branch] of Array.from(parent.children).sort(([a], [b]) => (a < b ? -1 : 1))) {
      throwIfCancelled(signal);
      const name = prefix + level;
      const [matches, reachesInto] = [wanted.matches(name), wanted.reachesInto(name)];
      const child = matches || reachesInto ? await describe(branch, tree) : null;
      if (child && matches) entries.push({ path: base + name, delimiter: '/', attributes: child.attributes });
      if (child && reachesInto) await visit(child, `${name}/`, [...above, parent.identity]);
    }
  };

  const start = await branchAt(localPath(base, tree.home));
  // Unreadable directories further down are passed over, but the one asked for is worth an error.
  await unlessMissing(readdir(start.path));
  const top = await describe(start, tree);
  if (top) await visit(top, '', []);
  return entries;
}

export async function folderEntry(path: string, tree: Tree): Promise<FolderEntry | null> {
  const description = await describe(await branchAt(localPath(path, tree.home)), tree);
  return description && { path, delimiter: '/', attributes: description.attributes };
}

async function branchAt(path: string): Promise<Branch> {
  return { path, dotted: await dottedFoldersUnder(path) };
}

async function describe({ path, dotted }: Branch, { isMhTree }: Tree): Promise<Description | null> {
  const stats = await tryStat(path);
  if (stats?.isFile()) return { attributes: ['\\Noinferiors'], children: new Map(), identity: path };
  const directory = stats?.isDirectory() ? stats : null;
  if (!directory && dotted.length === 0) return null;

  const isMh = directory !== null && (await isMhFolder(path, { isNamedSo: isMhTree }));
  const shown = (await visibleEntries(path)).filter(
    (entry) => !(isMh && ((isMhTree && entry.isFile()) || isMhInternal(entry))),
  );
  const below = new Map<string, DottedFolder[]>(shown.map(({ name }) => [name, []]));
  for (const folder of [...dotted, ...(await dottedFoldersIn(path))]) {
    const [first, ...levels] = folder.levels;
    if (first !== undefined) below.set(first, [...(below.get(first) ?? []), { ...folder, levels }]);
  }
  const holdsMail =
    isMh ||
    dotted.some(({ levels }) => levels.length === 0) ||
    (directory && (await detectFormat(path, directory)));
  return {
    attributes: [...(holdsMail ? [] : ['\\Noselect']), below.size > 0 ? '\\HasChildren' : '\\HasNoChildren'],
    children: new Map(
      Array.from(below, ([name, inner]) => [name, { path: join(path, name), dotted: inner }]),
    ),
    identity: directory ? `${directory.dev}:${directory.ino}` : path,
  };
}

async function visibleEntries(directory: string): Promise<Dirent[]> {
  const inMaildir = await isMaildir(directory);
  const entries = await readdir(directory, { withFileTypes: true }).catch(() => []);
  return entries
    .filter((entry) => !entry.name.startsWith('.') && !(entry.isFile() && entry.name.endsWith('.lock')))
    .filter((entry) => !(inMaildir && isMaildirInternal(entry)));
}
