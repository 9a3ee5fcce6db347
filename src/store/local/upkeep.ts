// Creating, renaming and removing what is at a local name. The caller words system errors.
import { access, constants, lstat, mkdir, rmdir, stat, unlink } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { PRIVATE_DIRECTORY, syncDirectory } from '../../system/durable-write.js';
import { errorCode, MailError } from '../../system/errors.js';
import type { CreateOptions } from '../contract.js';
import { maildirFormat } from '../maildir/format.js';
import { isMaildir, markAsSubfolder } from '../maildir/layout.js';
import {
  dottedFoldersUnder,
  dottedPathFor,
  hasSubfolders,
  isInMaildirTree,
  isReservedPath,
  locateFolder,
} from '../maildir/tree.js';
import { mboxFormat } from '../mbox/format.js';
import { mhFormat } from '../mh/format.js';
import { isMhFolder } from '../mh/recognise.js';
import { unlessMissing } from './files.js';
import type { LocalFormat, LocalPlace } from './format.js';
import { detectFormat, formatNamed } from './formats.js';
import { moveWithoutOverwriting } from './move.js';
import { isMhName } from './namespaces.js';

/** The format of the folder at an existing path, or null for a plain directory. Refuses any other file. */
export async function formatOrDirectory(
  { name, path }: LocalPlace,
  attempt: string,
): Promise<LocalFormat | null> {
  const stats = await stat(path);
  const format = await detectFormat(path, stats);
  if (format) return format;
  if (!stats.isDirectory()) throw new MailError('format', `${attempt}: it is not a mail folder`);
  // One that cannot be entered may well be a folder.
  await access(path, constants.X_OK);
  return isMhName(name) && (await isMhFolder(path, { isNamedSo: true })) ? mhFormat : null;
}

export async function createFolder(
  place: LocalPlace,
  options: CreateOptions,
  attempt: string,
): Promise<void> {
  const { name } = place;
  const asked = name.format === null ? null : formatNamed(name.format);
  await refuseTaken(place.path, attempt);
  if (options.directory) {
    await mkdir(place.path, { recursive: true, mode: PRIVATE_DIRECTORY });
    return;
  }
  const format = asked ?? (await usualFormat(place));
  const dotted = format === maildirFormat ? await dottedPathFor(place.path) : null;
  const path = dotted ?? place.path;
  await makeParents(path, attempt);
  await format.create({ ...place, path });
  if (dotted) await markAsSubfolder(dotted);
  await syncDirectory(dirname(path));
}

export async function renameFolder(place: LocalPlace, to: string, attempt: string): Promise<void> {
  const from = place.path;
  const source = await locateFolder(from);
  const inferiors = (await dottedFoldersUnder(from)).filter(({ path }) => path !== source);
  const moves = inferiors.map(({ path, levels }) => ({ path, name: join(to, ...levels) }));
  if (inferiors.length === 0 || (await unlessMissing(lstat(source)))) {
    await formatOrDirectory({ ...place, path: source }, attempt);
    moves.push({ path: source, name: to });
  }
  if (to.startsWith(`${from}/`)) throw new MailError('usage', `${attempt}: a folder cannot go inside itself`);

  // Every name is settled before the first move, and parents go before their children.
  const plan: { path: string; destination: string; isDotted: boolean }[] = [];
  for (const { path, name } of moves.sort((a, b) => a.name.length - b.name.length)) {
    await refuseTaken(name, attempt);
    const dotted = (await isMaildir(path)) && !(await hasSubfolders(path)) ? await dottedPathFor(name) : null;
    plan.push({ path, destination: dotted ?? name, isDotted: dotted !== null });
  }
  for (const { path, destination, isDotted } of plan) {
    await makeParents(destination, attempt);
    await moveWithoutOverwriting(path, destination).catch((error: unknown) => {
      if (errorCode(error) !== 'EXDEV') throw error;
      throw new MailError(
        'unsupported',
        `${attempt}: they are on different file systems, so copy the mail instead`,
      );
    });
    if (isDotted) await markAsSubfolder(destination);
  }
}

export async function removeFolder(place: LocalPlace, attempt: string, signal?: AbortSignal): Promise<void> {
  const path = await locateFolder(place.path);
  const format = await formatOrDirectory({ ...place, path }, attempt);
  // The mail behind a symlink has a name of its own, under which it stays.
  if ((await lstat(path)).isSymbolicLink()) await unlink(path);
  else if (format) await format.remove({ ...place, path }, signal);
  else await rmdir(path);
}

/** A new folder is of the same kind as those around it. */
async function usualFormat({ name, path, context }: LocalPlace): Promise<LocalFormat> {
  if (isMhName(name)) return mhFormat;
  if (await isInMaildirTree(path, context.directories.home)) return maildirFormat;
  return (await isMhFolder(dirname(path))) ? mhFormat : mboxFormat;
}

async function refuseTaken(path: string, attempt: string): Promise<void> {
  if (await isReservedPath(path)) {
    throw new MailError('usage', `${attempt}: a Maildir keeps the names cur, new and tmp for itself`);
  }
  if (await unlessMissing(lstat(await locateFolder(path)))) {
    throw new MailError('exists', `${attempt}: it already exists`);
  }
}

async function makeParents(path: string, attempt: string): Promise<void> {
  await mkdir(dirname(path), { recursive: true, mode: PRIVATE_DIRECTORY }).catch((error: unknown) => {
    if (errorCode(error) !== 'EEXIST') throw error;
    throw new MailError('usage', `${attempt}: ${dirname(path)} is not a directory`);
  });
}
