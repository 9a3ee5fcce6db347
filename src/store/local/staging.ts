import { rm, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { wireToLf } from '../../message/line-ends.js';
import { throwIfCancelled } from '../../system/errors.js';
import type { NewMessage } from '../contract.js';
import { writeSharedFile } from './shared-files.js';

/** Waiting for the disk is most of the cost, and one wait serves several files. */
const PARALLEL_WRITES = 8;

export interface Staged {
  /** The name of its file. */
  readonly key: string;
  readonly flags: readonly string[];
}

export interface StagingOptions {
  readonly folder: string;
  readonly subdirectory: string;
  /** Must give a name that no other file has, and that no reader takes for a message. */
  readonly keyFor: (content: Buffer) => string;
  readonly signal: AbortSignal | undefined;
}

/** Writes and syncs a file for each message, then has them published. A failure leaves no staged file behind. */
export async function withStaged<Result>(
  messages: Iterable<NewMessage> | AsyncIterable<NewMessage>,
  { folder, subdirectory, keyFor, signal }: StagingOptions,
  publish: (staged: readonly Staged[]) => Promise<Result>,
): Promise<Result> {
  const owner = await stat(folder);
  const staged: Staged[] = [];
  const writes: Promise<void>[] = [];
  try {
    for await (const message of messages) {
      throwIfCancelled(signal);
      const content = message.wireLineEnds ? wireToLf(message.content) : message.content;
      const key = keyFor(content);
      const path = join(folder, subdirectory, key);
      const written = writeSharedFile(path, content, owner, message.received ?? new Date());
      // Its failure is met when its turn comes to be awaited, and must not count as unhandled before that.
      written.catch(() => undefined);
      staged.push({ key, flags: message.flags ?? [] });
      writes.push(written);
      if (writes.length >= PARALLEL_WRITES) await writes.shift();
    }
    await Promise.all(writes);
    throwIfCancelled(signal);
    return await publish(staged);
  } catch (error) {
    await Promise.allSettled(writes);
    for (const { key } of staged) await rm(join(folder, subdirectory, key), { force: true });
    throw error;
  }
}
