// nmh locks this file with whichever of fcntl, flock and a dot-lock its profile names, so all three are taken.
// It holds the lock while it renumbers a folder, so under the lock the numbers stand still too.
import { type FileHandle, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { syncDirectory } from '../../system/durable-write.js';
import { errorCode } from '../../system/errors.js';
import { withLockedFile } from '../../system/locks/locked-file.js';
import { Slices } from '../../system/slices.js';
import { tryStat } from '../local/files.js';
import type { LocalPlace } from '../local/format.js';
import { writeSharedFile } from '../local/shared-files.js';
import { messageStats, numbersIn } from './layout.js';
import { type Profile, readProfile, USUAL_SEQUENCE_FILE } from './profile.js';
import { Sequences } from './sequences.js';

export class SequenceFile {
  readonly profile: Profile;
  private readonly path: string;

  constructor(private readonly place: LocalPlace) {
    this.profile = readProfile(place.context.directories.home);
    this.path = join(place.path, this.profile.sequenceFile);
  }

  /** The usual file is made whatever the profile says, because it is what marks an empty directory as MH. */
  async create(): Promise<void> {
    for (const name of new Set([this.profile.sequenceFile, USUAL_SEQUENCE_FILE])) {
      const path = join(this.place.path, name);
      if (await tryStat(path)) continue;
      await writeSharedFile(path, Buffer.alloc(0), await stat(this.place.path)).catch((error: unknown) => {
        if (errorCode(error) !== 'EEXIST') throw error;
      });
      await syncDirectory(this.place.path);
    }
  }

  /** Writes nothing. */
  async read<Result>(
    signal: AbortSignal | undefined,
    work: (sequences: Sequences) => Promise<Result>,
  ): Promise<Result> {
    if (!(await tryStat(this.path))) return work(Sequences.parse('', this.profile));
    const { timeoutMs } = this.place.context;
    return withLockedFile(this.path, { mode: 'shared', timeoutMs, signal }, async (handle) =>
      work(await this.load(handle, signal)),
    );
  }

  async edit<Result>(
    signal: AbortSignal | undefined,
    work: (sequences: Sequences, save: (changed: Sequences) => Promise<void>) => Promise<Result>,
  ): Promise<Result> {
    await this.create();
    const { timeoutMs } = this.place.context;
    return withLockedFile(this.path, { mode: 'exclusive', timeoutMs, signal }, async (handle) => {
      let saved = await this.load(handle, signal);
      return work(saved, async (changed) => {
        if (changed.text !== saved.text) await overwrite(handle, Buffer.from(changed.text, 'latin1'));
        saved = changed;
      });
    });
  }

  /**
   * Some programs leave the sequences alone when they remove a message or deliver one. A mark of deletion that
   * is older than the file now bearing its number was meant for another message, and is dropped.
   */
  private async load(handle: FileHandle, signal: AbortSignal | undefined): Promise<Sequences> {
    const sequences = Sequences.parse(await handle.readFile('latin1'), this.profile);
    const { deleted } = sequences;
    if (deleted.isEmpty) return sequences;
    const { mtimeMs: markedAt } = await handle.stat();
    const slices = new Slices(signal);
    const marked: number[] = [];
    for (const number of await numbersIn(this.place.path)) {
      const stats = deleted.has(number) && messageStats(this.place.path, number);
      if (stats && Math.min(stats.mtimeMs, stats.ctimeMs) <= markedAt) marked.push(number);
      if (slices.due) await slices.pause();
    }
    return sequences.withDeleted(marked);
  }
}

/**
 * In place, because others wait for a lock on this very file. Spare room is filled with a line of blanks, which
 * only continues the last sequence, so the file makes sense after each step and a full disk spoils nothing.
 */
async function overwrite(handle: FileHandle, content: Buffer): Promise<void> {
  const { size } = await handle.stat();
  if (content.length > size) {
    await writeAt(handle, blankLine(content.length - size), size).catch(async (error: unknown) => {
      await handle.truncate(size);
      throw error;
    });
  }
  if (content.length > 0)
    await writeAt(handle, Buffer.concat([content, blankLine(size - content.length)]), 0);
  await handle.truncate(content.length);
  await handle.sync();
}

/** Never a bare line end, which nmh refuses. */
function blankLine(length: number): Buffer {
  return Buffer.from(length > 1 ? '\n'.padStart(length) : ' '.repeat(Math.max(length, 0)));
}

async function writeAt(handle: FileHandle, bytes: Buffer, position: number): Promise<void> {
  for (let done = 0; done < bytes.length;) {
    done += (await handle.write(bytes, done, bytes.length - done, position + done)).bytesWritten;
  }
}
