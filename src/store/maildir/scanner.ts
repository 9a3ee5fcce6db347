import { createHash } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { errorCode, hasCode } from '../../system/errors.js';
import { Slices } from '../../system/slices.js';
import type { StampedFiles } from '../local/file-index.js';
import { isMissing } from '../local/files.js';
import type { LocalPlace } from '../local/format.js';
import type { Stamp } from '../local/stamp.js';
import { type FlagLetters, readFlagLetters } from './keywords.js';
import { replaceRecord, UID_FILE } from './layout.js';
import { type Listing, listFilesSurely, stampOf } from './listing.js';
import { withLockFile } from '../../system/locks/with-lock-file.js';
import { type Numbering, numberFiles } from './numbering.js';
import { emptyTable, formatUidTable, isLaterVersion, parseUidTable, type UidTable } from './uid-file.js';
import { discardNote, notePath, readNote, saveNote, type UidNote } from './uid-note.js';

/** Recording UIDs can be left for another time, so it is not worth keeping the user waiting. */
const LOCK_WAIT_MS = 1000;
/** How often to start again because another program changed the list first. */
const MAX_ATTEMPTS = 3;

/** A folder at one moment. The three lists run in step. */
export interface Snapshot extends StampedFiles {
  /** The open folder keeps these up to date as it renames them. */
  readonly files: string[];
  letters: FlagLetters;
}

interface Survey extends Numbering {
  readonly stamp: Stamp;
  /** Null if there is a list that we cannot read, and so must not replace. */
  readonly listText: string | null;
  readonly isRecorded: boolean;
  readonly hasNote: boolean;
}

/** Reads a folder's files and UIDs, and sees that new UIDs last: in the folder if it `records`, else in a note. */
export class Scanner {
  /** Stands in for the note on disk when that cannot be written. */
  private unsavedNote: UidNote | null = null;
  private hasScanned: boolean = false;

  constructor(
    private readonly place: LocalPlace,
    private readonly records: boolean,
  ) {}

  async scan(signal: AbortSignal | undefined): Promise<Snapshot> {
    const path = await notePath(this.place);
    let survey = await this.survey(path, signal);
    let { isRecorded } = survey;
    for (let attempt = 1; this.records && !isRecorded && attempt <= MAX_ATTEMPTS; attempt++) {
      const outcome = await this.record(survey, signal);
      if (outcome === 'impossible') break;
      if (outcome === 'overtaken') survey = await this.survey(path, signal);
      isRecorded = outcome === 'recorded' || survey.isRecorded;
    }
    const uidValidity = await this.remember(path, survey, isRecorded, new Slices(signal));
    const { table, files, stamp } = survey;
    // Read after the listing, since a keyword is listed before any file is given its letter.
    const letters = await readFlagLetters(this.place.path);
    this.hasScanned = true;
    return {
      uidValidity,
      uidNext: table.next,
      uids: new Uint32Array(table.uids),
      keys: table.keys,
      files,
      letters,
      stamp,
    };
  }

  private async survey(path: string, signal: AbortSignal | undefined): Promise<Survey> {
    const slices = new Slices(signal);
    const stamp = await stampOf(this.place.path);
    // In the order in which facts are passed on, so that none is missed on its way: note, list, files.
    const note = this.unsavedNote ?? (await readNote(path, slices));
    const listText = await this.readList();
    // The list is parsed while the system reads the directory.
    const parsing = parseUidTable(listText ?? '', slices);
    const isComplete = async (listing: Listing): Promise<boolean> =>
      (await hasAll(listing, await parsing, slices)) && hasAll(listing, note?.given, slices);
    const [list, listing] = await Promise.all([
      parsing,
      listFilesSurely(this.place.path, stamp, isComplete, signal),
    ]);
    const firstValidity = validityOfMoment(stamp, listing.size);
    const numbering = await numberFiles({ listing, list, note, firstValidity }, slices);
    const isRecorded = list?.next === numbering.table.next && list.uids.length === numbering.files.length;
    return { ...numbering, stamp, listText, isRecorded, hasNote: note !== null };
  }

  private async readList(): Promise<string | null> {
    try {
      const text = await readFile(join(this.place.path, UID_FILE), 'latin1');
      return isLaterVersion(text) ? null : text;
    } catch (error) {
      if (isMissing(error)) return '';
      if (errorCode(error) === 'EACCES') return null;
      throw error;
    }
  }

  private async record(
    survey: Survey,
    signal?: AbortSignal,
  ): Promise<'recorded' | 'overtaken' | 'impossible'> {
    if (survey.listText === null) return 'impossible';
    const text = await formatUidTable(survey.table, new Slices(signal));
    try {
      return await withLockFile(
        join(this.place.path, UID_FILE),
        { waitMs: LOCK_WAIT_MS, signal },
        async () => {
          if ((await this.readList()) !== survey.listText) return 'overtaken';
          await replaceRecord(this.place.path, UID_FILE, text);
          return 'recorded';
        },
      );
    } catch (error) {
      // A held lock or a full disk must not keep anyone from reading mail, or from deleting some.
      if (hasCode(error, 'cancelled')) throw error;
      return 'impossible';
    }
  }

  /** Notes whatever the folder's list does not say, and gives the UIDVALIDITY that can be stood by. */
  private async remember(path: string, survey: Survey, isRecorded: boolean, slices: Slices): Promise<number> {
    const { validity } = survey.note.given;
    if (isRecorded && validity === survey.table.validity) {
      this.unsavedNote = null;
      if (survey.hasNote) await discardNote(path);
    } else if (survey.noteChanged) {
      const note = isRecorded
        ? { listValidity: survey.table.validity, given: emptyTable(validity) }
        : survey.note;
      this.unsavedNote = (await saveNote(path, note, slices)) ? null : note;
      // The next opening cannot know these UIDs, so it may share their UIDVALIDITY only if nothing has changed.
      if (this.unsavedNote && !this.hasScanned)
        note.given.validity = validityOfMoment(survey.stamp, survey.files.length);
      return note.given.validity;
    }
    return validity;
  }
}

async function hasAll(
  listing: Listing,
  table: UidTable | null | undefined,
  slices: Slices,
): Promise<boolean> {
  for (const key of table?.keys ?? []) {
    if (!listing.has(key)) return false;
    if (slices.due) await slices.pause();
  }
  return true;
}

/** The same for all who look at an unchanged folder. It has 30 bits, so one taken from the clock is later. */
function validityOfMoment(stamp: Stamp, messages: number): number {
  return (createHash('sha256').update(`${stamp.text} ${messages}`).digest().readUInt32BE() >>> 2) + 1;
}
