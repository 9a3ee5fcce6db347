import { throwIfCancelled } from '../../system/errors.js';
import { isOpenInAlpine } from '../../system/locks/alpine-lock.js';
import { Slices } from '../../system/slices.js';
import type { NewMessage } from '../contract.js';
import { RECENT } from '../flags.js';
import { forgetEmptiedBase } from './emptied-base.js';
import { frameMessage, lineEndOf, paddingAfter } from './framing.js';
import { type ByteSource, bytesOf } from './journal/file-bytes.js';
import { type FolderFile, type LockedFolder, statsOf } from './journal/folder-file.js';
import type { Edit } from './journal/layout.js';
import { rewriteFile } from './journal/rewrite.js';
import { recallSnapshot, rememberSnapshot } from './recent-snapshots.js';
import { saveChanges, stateEdit, unlistedKeywords } from './save-changes.js';
import { firstExtent } from './scan.js';
import { renewSnapshot, type Snapshot, takeSnapshot } from './snapshot.js';
import { keywordsOf, storableFlags } from './state-headers.js';
import { parseEntry, type StoredEntry } from './stored-entry.js';

/** Enough that locking and syncing cost little a message, and little enough to hold in memory. */
const BATCH_BYTES = 8 * 1024 * 1024;

/** The folder is locked only while a batch is written, so a slow source, or this same folder, blocks no one. */
export async function appendMessages(
  folder: FolderFile,
  messages: Iterable<NewMessage> | AsyncIterable<NewMessage>,
  signal?: AbortSignal,
): Promise<(number | null)[]> {
  const uids: (number | null)[][] = [];
  let batch: NewMessage[] = [];
  let batchBytes = 0;
  const flush = async (): Promise<void> => {
    if (batch.length > 0) uids.push(await folder.write(signal, (file) => appendBatch(file, batch, signal)));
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

async function appendBatch(
  file: LockedFolder,
  batch: readonly NewMessage[],
  signal: AbortSignal | undefined,
): Promise<(number | null)[]> {
  const before = recallSnapshot(statsOf(file)) ?? (await takeSnapshot(file, signal));
  const mayEdit = !before.damage && !isOpenInAlpine(before.stats);
  const keywords = batch.flatMap((message) => keywordsOf(message.flags ?? []));
  const { edits, firstStart } = await planAppend(bytesOf(file.handle.fd), before, batch, keywords, mayEdit);
  await rewriteFile(file, { size: before.size, edits }, signal);

  // The messages are stored, so from here on a failure costs only the answer about their UIDs.
  try {
    if (mayEdit && !firstExtent(before)) await forgetEmptiedBase(file);
    const after = await renewSnapshot(file, before, 'changes');
    if (!after) return batch.map(() => null);
    rememberSnapshot(after);
    if (mayEdit) await completeBase(file, after, keywords);
    let row = before.table.count;
    while (row < after.table.count && after.table.start(row) < firstStart) row++;
    return batch.map((_, index) => after.numbering.uids[row + index] ?? null);
  } catch {
    return batch.map(() => null);
  }
}

async function planAppend(
  source: ByteSource,
  snapshot: Snapshot,
  batch: readonly NewMessage[],
  keywords: readonly string[],
  mayEdit: boolean,
): Promise<{ edits: Edit[]; firstStart: number }> {
  const { size, numbering } = snapshot;
  const lastUid = numbering.nextUid + batch.length - 1;
  const extent = firstExtent(snapshot);
  const first = extent && parseEntry(source, extent.start, extent.end);
  const baseEdit = mayEdit && first ? raiseLastUid(snapshot, first, lastUid) : null;
  const newBase =
    mayEdit && !first
      ? { uidValidity: numbering.uidValidity, lastUid, keywords: unlistedKeywords(null, keywords) }
      : undefined;

  const lineEnd = first ? lineEndOf(first.head.subarray(0, first.head.indexOf('\n') + 1)) : '\n';
  const padding = first ? paddingAfter(source, size, lineEnd) : Buffer.alloc(0);
  const pieces = [padding];
  const slices = new Slices(undefined);
  for (const [index, message] of batch.entries()) {
    // Without X-UID a message gets this same UID, by its position after the base's last.
    const uid = baseEdit || newBase ? numbering.nextUid + index : 0;
    const state = { flags: message.flags ?? [], uid, base: index === 0 ? newBase : undefined };
    pieces.push(frameMessage(message, state, lineEnd));
    if (slices.due) await slices.pause();
  }
  const addition = { messageStart: size, offset: size, length: 0, bytes: Buffer.concat(pieces) };
  return { edits: baseEdit ? [baseEdit, addition] : [addition], firstStart: size + padding.length };
}

/** Null unless it can be done in place, and without changing the UID of a message that has no X-UID. */
function raiseLastUid(
  { base, hidden, numbering, table }: Snapshot,
  first: StoredEntry,
  lastUid: number,
): Edit | null {
  if (!base || !numbering.declared || numbering.unsaved || numbering.storedCount < table.count) return null;
  const state = {
    flags: first.flags,
    uid: first.storedUid,
    base: { ...base, lastUid },
    hidden: hidden !== null,
  };
  const edit = stateEdit(first, state);
  return edit.bytes.length === edit.length ? edit : null;
}

/** Lists new keywords for other programs, and writes down UIDs that only an open folder knew. */
async function completeBase(
  file: LockedFolder,
  snapshot: Snapshot,
  keywords: readonly string[],
): Promise<void> {
  const newKeywords = unlistedKeywords(snapshot.base, keywords);
  if (newKeywords.length === 0 && !snapshot.numbering.unsaved) return;
  const saved = await saveChanges(file, snapshot, { flags: new Map(), removed: new Set(), newKeywords });
  if (saved) rememberSnapshot(saved);
}
