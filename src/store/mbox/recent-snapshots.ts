// Lets an append learn the next UID without reading the folder again.
import type { BigIntStats } from 'node:fs';
import { isSameFile, isUnchanged } from './journal/stamp.js';
import type { Snapshot } from './snapshot.js';

/** An inbox, sent mail, drafts and one folder to save to. */
const MAX_KEPT = 4;

let kept: readonly Snapshot[] = [];

export function rememberSnapshot(snapshot: Snapshot): void {
  kept = [snapshot, ...kept.filter(({ stats }) => !isSameFile(stats, snapshot.stats))].slice(0, MAX_KEPT);
}

export function recallSnapshot(stats: BigIntStats): Snapshot | undefined {
  // An empty file costs nothing to read, and its numbers depend on more than the file.
  return kept.find((snapshot) => snapshot.size > 0 && isUnchanged(snapshot.stats, stats));
}
