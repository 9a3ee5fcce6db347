import type { BigIntStats } from 'node:fs';
import type { FileSnapshot } from './file-format.js';
import { isSameFile, isUnchanged } from './stamp.js';

/** An inbox, sent mail, drafts and one folder to save to. */
const MAX_KEPT = 4;

/** Lets an append learn the next UID without reading the folder again. */
export class RecentSnapshots<Snapshot extends FileSnapshot> {
  private kept: readonly Snapshot[] = [];

  remember(snapshot: Snapshot): void {
    const others = this.kept.filter(({ stats }) => !isSameFile(stats, snapshot.stats));
    this.kept = [snapshot, ...others].slice(0, MAX_KEPT);
  }

  recall(stats: BigIntStats): Snapshot | undefined {
    // An empty file costs nothing to read, and its numbers depend on more than the file.
    return stats.size > 0n ? this.kept.find((snapshot) => isUnchanged(snapshot.stats, stats)) : undefined;
  }
}
