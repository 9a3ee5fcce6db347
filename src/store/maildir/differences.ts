import type { Slices } from '../../system/slices.js';
import type { FolderEvent } from '../contract.js';
import type { Snapshot } from './scanner.js';

/** The events that lead from one snapshot to the next, or null if the UIDs no longer mean the same. */
export async function differences(
  old: Snapshot,
  fresh: Snapshot,
  slices: Slices,
): Promise<FolderEvent[] | null> {
  if (old.uidValidity !== fresh.uidValidity) return null;
  const removed: number[] = [];
  const added: number[] = [];
  const flags = new Map<number, readonly string[]>();
  const sameLetters = old.letters.text === fresh.letters.text;
  for (let before = 0, after = 0; before < old.uids.length || after < fresh.uids.length;) {
    const [oldUid = Infinity, uid = Infinity] = [old.uids[before], fresh.uids[after]];
    if (oldUid < uid) removed.push(oldUid);
    else if (oldUid > uid) added.push(uid);
    else if (old.keys[before] !== fresh.keys[after]) return null;
    else if (!sameLetters || old.files[before] !== fresh.files[after]) {
      const now = fresh.letters.flagsOf(fresh.files[after] ?? '');
      if (now.join(' ') !== old.letters.flagsOf(old.files[before] ?? '').join(' ')) flags.set(uid, now);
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
