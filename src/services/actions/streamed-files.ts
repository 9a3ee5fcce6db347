// Writing a stream to a file, so that a failure or ^C leaves things as they were.
import { randomBytes } from 'node:crypto';
import { createWriteStream } from 'node:fs';
import { access, chmod, constants, open, realpath, rename, rm, stat } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { PRIVATE_FILE } from '../../system/durable-write.js';

type Chunks = AsyncIterable<Buffer>;

export async function createFile(path: string, chunks: Chunks, signal?: AbortSignal): Promise<void> {
  const file = await open(path, 'wx', PRIVATE_FILE);
  try {
    await pipeline(chunks, file.createWriteStream({ flush: true }), { signal });
  } catch (error) {
    await rm(path, { force: true });
    throw error;
  }
}

/** Follows a symlink and keeps the old file's mode. A device is written to, never replaced. */
export async function overwriteFile(path: string, chunks: Chunks, signal?: AbortSignal): Promise<void> {
  const target = await realpath(path).catch(() => path);
  const old = await stat(target).catch(() => null);
  if (old && !old.isFile()) return pipeline(chunks, createWriteStream(target), { signal });
  // Renaming would get round a file's being read-only.
  if (old) await access(target, constants.W_OK);
  const partial = join(dirname(target), `.pinyon-partial-${randomBytes(6).toString('hex')}`);
  await createFile(partial, chunks, signal);
  try {
    if (old) await chmod(partial, old.mode & 0o777);
    await rename(partial, target);
  } catch (error) {
    await rm(partial, { force: true });
    throw error;
  }
}

export async function appendToFile(path: string, chunks: Chunks, signal?: AbortSignal): Promise<void> {
  const file = await open(path, 'a', PRIVATE_FILE);
  const before = await file.stat();
  let written = 0;
  try {
    for await (const chunk of chunks) {
      signal?.throwIfAborted();
      for (let done = 0; done < chunk.length;) {
        const { bytesWritten } = await file.write(chunk, done);
        done += bytesWritten;
        written += bytesWritten;
      }
    }
    if (before.isFile()) await file.sync();
  } catch (error) {
    // Only if all that was added is ours: the file may be one that mail is delivered to.
    if (before.isFile() && (await file.stat()).size === before.size + written)
      await file.truncate(before.size);
    throw error;
  } finally {
    await file.close();
  }
}
