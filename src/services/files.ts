import { constants, createWriteStream } from 'node:fs';
import { access, lstat, readdir, readFile, rename, rm, stat } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { PRIVATE_FILE } from '../system/durable-write.js';
import { explain, MailError } from '../system/errors.js';
import { resolveFromHome } from '../system/user-directories.js';
import { decodeTextFile } from '../text/decode-file.js';
import type { DraftAttachment } from './compose/draft.js';

/** The user's own files. As in Pine, a relative name starts at the home directory. */
export class Files {
  constructor(private readonly home: string) {}

  resolve(typed: string): string {
    return resolveFromHome(typed, this.home);
  }

  exists(typed: string): Promise<boolean> {
    return lstat(this.resolve(typed)).then(
      () => true,
      () => false,
    );
  }

  async readText(typed: string): Promise<string> {
    const path = this.resolve(typed);
    const text = decodeTextFile(await readOrExplain(path, 'read'));
    if (text.includes('\0')) throw new MailError('format', `Cannot use ${path} as text: it holds other data`);
    return text;
  }

  /** Checks the file now but reads it at sending, so that changes made meanwhile go too. */
  async attachment(typed: string, description: string = ''): Promise<DraftAttachment> {
    const path = this.resolve(typed);
    try {
      const stats = await stat(path);
      if (stats.isDirectory()) throw new MailError('io', `Cannot attach ${path}: it is a directory`);
      await access(path, constants.R_OK);
      const read = (): Promise<Buffer> => readOrExplain(path, 'attach');
      return { label: path, filename: basename(path), description, size: stats.size, read };
    } catch (error) {
      throw explain(error, `Cannot attach ${path}`);
    }
  }

  /** A file that is already there is replaced only once the new one is whole. */
  async write(typed: string, chunks: AsyncIterable<Buffer>, signal?: AbortSignal): Promise<string> {
    const path = this.resolve(typed);
    const partial = join(dirname(path), `.pinyon-partial-${process.pid}`);
    try {
      await pipeline(chunks, createWriteStream(partial, { flags: 'wx', mode: PRIVATE_FILE, flush: true }), {
        signal,
      });
      await rename(partial, path);
      return path;
    } catch (error) {
      await rm(partial, { force: true }).catch(() => undefined);
      throw explain(error, `Cannot write ${path}`);
    }
  }

  /** Every name that starts as `typed` does; a directory's ends in a slash. */
  async completions(typed: string): Promise<string[]> {
    const directory = typed.slice(0, typed.lastIndexOf('/') + 1);
    const entries = await readdir(this.resolve(directory), { withFileTypes: true }).catch(() => []);
    return entries
      .map((entry) => `${directory}${entry.name}${entry.isDirectory() ? '/' : ''}`)
      .filter((name) => name.startsWith(typed));
  }
}

/** A sender's file name, made fit to offer: it names no directory and no hidden file. */
export function harmlessFilename(filename: string | null): string {
  const last = (filename ?? '').split(/[/\\]/).at(-1) ?? '';
  return last.replace(/[\p{Cc}\p{Cf}]/gu, '').replace(/^[.~\s-]+/, '');
}

function readOrExplain(path: string, verb: string): Promise<Buffer> {
  return readFile(path).catch((error: unknown) => {
    throw explain(error, `Cannot ${verb} ${path}`);
  });
}
