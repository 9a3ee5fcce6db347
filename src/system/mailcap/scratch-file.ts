import { createWriteStream, rmSync } from 'node:fs';
import { mkdtemp, rename } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { PRIVATE_FILE } from '../durable-write.js';
import { attempting } from '../errors.js';

const directories: Set<string> = new Set();

function remove(directory: string): void {
  directories.delete(directory);
  if (directories.size === 0) process.off('exit', removeAll);
  try {
    rmSync(directory, { recursive: true, force: true });
  } catch {
    // A viewer has made it unwritable. It is still private, and nothing else can be done.
  }
}

function removeAll(): void {
  for (const directory of directories) remove(directory);
}

/** Content for another program, in a directory that only the user can enter. It goes at exit at the latest. */
export class ScratchFile {
  private directory: string | null = null;
  private path: string | null = null;

  constructor(private readonly content: (signal: AbortSignal) => AsyncIterable<Buffer>) {}

  /** Writes the file on first use, and afterwards only renames it. */
  named(name: string, signal: AbortSignal): Promise<string> {
    return attempting('Cannot write a temporary file', signal, async () => {
      this.directory ??= await mkdtemp(join(tmpdir(), 'pinyon-'));
      if (directories.size === 0) process.on('exit', removeAll);
      directories.add(this.directory);
      const path = join(this.directory, basename(name));
      if (this.path !== null) await rename(this.path, path);
      else
        await pipeline(this.content(signal), createWriteStream(path, { flags: 'wx', mode: PRIVATE_FILE }), {
          signal,
        });
      this.path = path;
      return path;
    });
  }

  remove(): void {
    if (this.directory !== null) remove(this.directory);
  }
}
