import { throwIfCancelled } from '../../system/errors.js';
import type { NewMessage } from '../contract.js';
import { RECENT } from '../flags.js';
import type { FolderFile, LockedFolder } from './folder-file.js';
import { storableFlags } from './stored-flags.js';

/** Enough that locking and syncing cost little a message, and little enough to hold in memory. */
const BATCH_BYTES = 8 * 1024 * 1024;

/** The folder is locked only while a batch is written, so a slow source, or this same folder, blocks no one. */
export async function appendInBatches(
  folder: FolderFile,
  messages: Iterable<NewMessage> | AsyncIterable<NewMessage>,
  appendBatch: (file: LockedFolder, batch: readonly NewMessage[]) => Promise<(number | null)[]>,
  signal?: AbortSignal,
): Promise<(number | null)[]> {
  const uids: (number | null)[][] = [];
  let batch: NewMessage[] = [];
  let batchBytes = 0;
  const flush = async (): Promise<void> => {
    if (batch.length > 0) uids.push(await folder.write(signal, (file) => appendBatch(file, batch)));
    [batch, batchBytes] = [[], 0];
  };
  for await (const message of messages) {
    throwIfCancelled(signal);
    batch.push({ ...message, flags: [...storableFlags(message.flags ?? []), RECENT] });
    batchBytes += message.content.length;
    if (batchBytes >= BATCH_BYTES) await flush();
  }
  await flush();
  return uids.flat();
}
