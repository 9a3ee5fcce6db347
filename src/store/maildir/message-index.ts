import { lstatSync, renameSync, unlinkSync } from 'node:fs';
import { Emitter } from '../../system/emitter.js';
import { MailError } from '../../system/errors.js';
import { Slices } from '../../system/slices.js';
import type { FlagChange, FolderEvent } from '../contract.js';
import { applyFlagChange } from '../flags.js';
import { isMissing } from '../local/files.js';
import type { LocalPlace } from '../local/format.js';
import { indexOfUid } from '../uid-list.js';
import { differences } from './differences.js';
import { fileInCur, lettersOf } from './file-name.js';
import { filePath, isMaildir } from './layout.js';
import { stampOf, twinKey } from './listing.js';
import type { Scanner, Snapshot } from './scanner.js';

/** Which file each UID of an open folder is in. The caller runs one refresh or change at a time. */
export class MessageIndex {
  readonly events: Emitter<FolderEvent> = new Emitter();
  private isStale: boolean = false;

  constructor(
    private readonly place: LocalPlace,
    private readonly scanner: Scanner,
    public snapshot: Snapshot,
  ) {}

  throwIfStale(): void {
    if (!this.isStale) return;
    throw new MailError('stale', `${this.place.name.text} was removed or renumbered: open it again`);
  }

  fileOf(uid: number): string | undefined {
    return this.snapshot.files[indexOfUid(this.snapshot.uids, uid)];
  }

  flagsOf(uid: number): readonly string[] | undefined {
    const file = this.fileOf(uid);
    return file === undefined ? undefined : this.snapshot.letters.flagsOf(file);
  }

  /** Costs four stats when nothing has changed for a while. */
  async refresh(signal: AbortSignal | undefined): Promise<void> {
    const { stamp } = this.snapshot;
    if (stamp.settled && stamp.text === (await stampOf(this.place.path)).text) return;
    await this.rescan(signal);
  }

  async rescan(signal: AbortSignal | undefined): Promise<void> {
    const fresh = (await isMaildir(this.place.path)) ? await this.scanner.scan(signal) : null;
    const events = fresh && (await differences(this.snapshot, fresh, new Slices(signal)));
    if (events) this.snapshot = fresh;
    else this.isStale = true;
    for (const event of events ?? [{ type: 'reset' }]) this.events.emit(event);
    this.throwIfStale();
  }

  /** Renames the file, and says whether there was anything to change. Fails with ENOENT if it has moved. */
  changeFlags(uid: number, change: FlagChange): boolean {
    const { uids, keys, files, letters } = this.snapshot;
    const index = indexOfUid(uids, uid);
    const [key, file] = [keys[index], files[index]];
    if (key === undefined || file === undefined) return false;
    const wanted = letters.lettersFor(applyFlagChange(letters.flagsOf(file), change), lettersOf(file));
    if (wanted === lettersOf(file)) {
      // If the file has moved, its flags are not what we think, and there may be work after all.
      lstatSync(this.pathOf(file));
      return false;
    }
    const renamed = fileInCur(key, wanted, file);
    this.moveTwinAside(renamed, file);
    renameSync(this.pathOf(file), this.pathOf(renamed));
    files[index] = renamed;
    return true;
  }

  /** Goes by the whole name, so that a message undeleted a moment ago is spared. False if the file has moved. */
  remove(file: string): boolean {
    try {
      unlinkSync(this.pathOf(file));
      return true;
    } catch (error) {
      if (isMissing(error)) return false;
      throw error;
    }
  }

  pathOf(file: string): Buffer {
    return filePath(this.place.path, file);
  }

  /** A rename would destroy another message that has the same key and just those flags. */
  private moveTwinAside(target: string, source: string): void {
    const twin = lstatSync(this.pathOf(target), { throwIfNoEntry: false });
    // Only while the source is there: otherwise the target is this very message, renamed by someone else.
    if (!twin || twin.ino === lstatSync(this.pathOf(source)).ino) return;
    const aside = fileInCur(twinKey(target, twin.ino), lettersOf(target), target);
    renameSync(this.pathOf(target), this.pathOf(aside));
    const { files } = this.snapshot;
    if (files.includes(target)) files[files.indexOf(target)] = aside;
  }
}
