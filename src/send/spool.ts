import { randomBytes } from 'node:crypto';
import { existsSync } from 'node:fs';
import { mkdir, readdir, readFile, rm } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { PRIVATE_DIRECTORY, replaceFile, syncDirectory } from '../system/durable-write.js';
import { errorCode, errorMessage, explain, MailError, throwIfCancelled } from '../system/errors.js';
import type { Submission, SubmitHooks } from './contract.js';
import { checkOptions } from './delivery-options.js';
import { type ControlLine, controlText, parseControl, type SpoolControl } from './spool-control.js';
import { UnknownOutcomeError } from './unknown-outcome.js';

const CONTROL_SUFFIX = '.ctl';

export interface SpoolEntry extends SpoolControl {
  readonly directory: string;
  /** Of the control file, without `.ctl`. */
  readonly name: string;
}

export interface SpoolListing {
  /** Oldest first. */
  readonly entries: readonly SpoolEntry[];
  /** One for each control file that cannot be read. */
  readonly problems: readonly MailError[];
}

interface WriteOptions extends Pick<SubmitHooks, 'onCommit'> {
  readonly extra?: readonly ControlLine[];
  readonly signal?: AbortSignal;
}

/** Leaves the message, byte for byte, for another program to send: see docs/spool.md. */
export async function writeSpool(
  directory: string,
  { envelope, message, options = {} }: Submission,
  { extra = [], signal, onCommit }: WriteOptions = {},
): Promise<SpoolEntry> {
  checkOptions(options);
  const created = new Date();
  const name = `${created.toISOString().replace(/[-:.]/g, '')}-${randomBytes(8).toString('hex')}`;
  const messageFile = `${name}.msg`;
  const entry = { directory, name, messageFile, envelope, options, size: message.length, created, extra };
  const control = controlText(entry);
  const messagePath = join(directory, messageFile);
  try {
    await ensureDirectory(directory);
    await replaceFile(messagePath, message);
    throwIfCancelled(signal);
    await onCommit?.();
    await replaceFile(controlPath(entry), control);
    return entry;
  } catch (error) {
    const failure = explain(error, `Cannot write to the spool ${directory}`);
    // Only the last sync failed, and the reader may have seen the message already.
    if (existsSync(controlPath(entry))) throw new UnknownOutcomeError('io', failure.message, error);
    if (existsSync(messagePath)) await rm(messagePath, { force: true });
    throw failure;
  }
}

/** Reads control files only. Fails with `not-found` if there is no such directory. */
export async function readSpool(directory: string): Promise<SpoolListing> {
  const files = await readdir(directory).catch((error: unknown) => {
    throw explain(error, `Cannot read the spool ${directory}`);
  });
  const entries: SpoolEntry[] = [];
  const problems: MailError[] = [];
  for (const file of files.filter((name) => name.endsWith(CONTROL_SUFFIX) && !name.startsWith('.')).sort()) {
    try {
      const entry = await readSpoolEntry(directory, file.slice(0, -CONTROL_SUFFIX.length));
      if (entry) entries.push(entry);
    } catch (error) {
      problems.push(explain(error, `Cannot read ${join(directory, file)}`));
    }
  }
  return { entries: entries.sort((one, other) => one.created.getTime() - other.created.getTime()), problems };
}

/** Null if it has gone, as it has once someone else has sent it. */
export async function readSpoolEntry(directory: string, name: string): Promise<SpoolEntry | null> {
  const path = controlPath({ directory, name });
  try {
    return { ...parseControl(await readFile(path, 'utf8')), directory, name };
  } catch (error) {
    if (errorCode(error) === 'ENOENT') return null;
    if (error instanceof MailError)
      throw new MailError('format', `Cannot use ${path}: ${errorMessage(error)}`);
    throw explain(error, `Cannot read ${path}`);
  }
}

export async function loadSpooled(entry: SpoolEntry): Promise<Submission> {
  const path = join(entry.directory, entry.messageFile);
  const message = await readFile(path).catch((error: unknown) => {
    throw explain(error, `Cannot read ${path}`);
  });
  if (message.length !== entry.size) {
    throw new MailError('format', `Cannot use ${path}: it has ${message.length} bytes, not ${entry.size}`);
  }
  return { envelope: entry.envelope, message, options: entry.options };
}

/** Replaces the control file, as when fewer recipients are left. */
export async function updateSpooled(entry: SpoolEntry): Promise<void> {
  await replaceFile(controlPath(entry), controlText(entry)).catch((error: unknown) => {
    throw explain(error, `Cannot write ${controlPath(entry)}`);
  });
}

export async function removeSpooled(entry: SpoolEntry): Promise<void> {
  try {
    await rm(controlPath(entry), { force: true });
    await syncDirectory(entry.directory);
    await rm(join(entry.directory, entry.messageFile), { force: true });
  } catch (error) {
    throw explain(error, `Cannot remove ${controlPath(entry)}`);
  }
}

function controlPath({ directory, name }: Pick<SpoolEntry, 'directory' | 'name'>): string {
  return join(directory, name + CONTROL_SUFFIX);
}

/** Makes the last level only: a missing parent is a typing error or a disk that is not mounted. */
async function ensureDirectory(directory: string): Promise<void> {
  try {
    await mkdir(directory, PRIVATE_DIRECTORY);
    await syncDirectory(dirname(directory));
  } catch (error) {
    if (errorCode(error) === 'EEXIST') return;
    if (errorCode(error) !== 'ENOENT') throw error;
    throw new MailError(
      'not-found',
      `Cannot create the spool ${directory}: ${dirname(directory)} does not exist`,
    );
  }
}
