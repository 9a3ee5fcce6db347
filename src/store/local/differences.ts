import type { Slices } from '../../system/slices.js';
import type { FolderEvent } from '../contract.js';

/** The UIDs of a folder that keeps a file for each message, at one moment. */
export interface NumberedFiles {
  readonly uidValidity: number;
  readonly uidNext: number;
  readonly uids: Uint32Array;
  /** In step with the UIDs: what tells each message from every other. */
  readonly keys: readonly string[];
}

/**
 * The events that lead from one moment to the next, or null if the UIDs no longer mean the same. `changedFlags`
 * is given a message's position in each, and answers null if its flags are as they were.
 */
export async function differences(
  old: NumberedFiles,
  fresh: NumberedFiles,
  changedFlags: (before: number, after: number) => readonly string[] | null,
  slices: Slices,
): Promise<FolderEvent[] | null> {
  if (old.uidValidity !== fresh.uidValidity) return null;
  const removed: number[] = [];
  const added: number[] = [];
  const flags = new Map<number, readonly string[]>();
  for (let before = 0, after = 0; before < old.uids.length || after < fresh.uids.length;) {
    const [oldUid = Infinity, uid = Infinity] = [old.uids[before], fresh.uids[after]];
    if (oldUid < uid) removed.push(oldUid);
    else if (oldUid > uid) added.push(uid);
    else if (old.keys[before] !== fresh.keys[after]) return null;
    else {
      const now = changedFlags(before, after);
      if (now) flags.set(uid, now);
    }
    if (oldUid <= uid) before++;
    if (oldUid >= uid) after++;
    if (slices.due) await slices.pause();
  }
  const events: FolderEvent[] = [];
  if (removed.length > 0) events.push({ type: 'removed', uids: removed });
  if (added.length > 0) events.push({ type: 'added', uids: added });
  if (flags.size > 0) events.push({ type: 'flags', flags });
  return events;
}

export function ifDifferent(old: readonly string[], now: readonly string[]): readonly string[] | null {
  return old.length === now.length && now.every((flag) => old.includes(flag)) ? null : now;
}
