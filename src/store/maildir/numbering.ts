// Gives each file its UID: first from the folder's list, then from the note, then in order of delivery.
import type { Slices } from '../../system/slices.js';
import { slicedSort } from '../query/sliced-sort.js';
import { compareDeliveries, deliveryOrder, type DeliveryOrder } from './file-name.js';
import type { Listing } from './listing.js';
import { addEntry, emptyTable, type UidTable } from './uid-file.js';
import type { UidNote } from './uid-note.js';

export interface Numbering {
  /** The messages that are there now, as the folder's list should have them. */
  readonly table: UidTable;
  /** In step with the table. */
  readonly files: string[];
  /** What must be remembered for as long as the table is not written to the folder. */
  readonly note: UidNote;
  /** Whether that is more than the earlier note and the list already say. */
  readonly noteChanged: boolean;
}

export interface NumberingSources {
  /** Used up by the numbering. */
  readonly listing: Listing;
  readonly list: UidTable | null;
  readonly note: UidNote | null;
  /** For a folder that has never been numbered. */
  readonly firstValidity: number;
}

export async function numberFiles(sources: NumberingSources, slices: Slices): Promise<Numbering> {
  const { listing, list } = sources;
  const earlier = standingUids(sources);
  const table = emptyTable(list?.validity ?? earlier.validity, list?.next, list?.headerFields);
  const given = emptyTable(earlier.validity);
  const files: string[] = [];
  const claim = (uid: number, key: string, fields?: string): void => {
    const file = listing.get(key);
    if (!file) return;
    // Blanking is several times cheaper than deleting, which makes a large map shrink again and again.
    listing.set(key, '');
    addEntry(table, uid, key, fields);
    files.push(file);
  };

  for (let index = 0; list && index < list.uids.length; index++) {
    claim(list.uids[index] ?? 0, list.keys[index] ?? '', list.fields[index]);
    if (slices.due) await slices.pause();
  }
  for (let index = 0; index < earlier.uids.length; index++) {
    const [uid = 0, key = ''] = [earlier.uids[index], earlier.keys[index]];
    if (uid < table.next) continue;
    claim(uid, key);
    // Noted even if its file is gone, to notice if another program gives out the same UID.
    addEntry(given, uid, key);
    if (slices.due) await slices.pause();
  }
  table.next = Math.max(table.next, earlier.next);

  const unnumbered: DeliveryOrder[] = [];
  for (const [key, file] of files.length < listing.size ? listing : []) {
    if (file) unnumbered.push(deliveryOrder(key));
    if (slices.due) await slices.pause();
  }
  for (const { key } of await slicedSort(unnumbered, compareDeliveries, slices)) {
    addEntry(given, table.next, key);
    claim(table.next, key);
    if (slices.due) await slices.pause();
  }

  const noteChanged =
    unnumbered.length > 0 || (earlier !== sources.note?.given && given.validity !== list?.validity);
  return { table, files, note: { listValidity: list?.validity ?? 0, given }, noteChanged };
}

/** A UIDVALIDITY that is later than `previous`. */
function laterValidity(previous: number): number {
  return Math.max(Math.floor(Date.now() / 1000), previous + 1);
}

/** The UIDVALIDITY to give out, with those UIDs of the note that still hold. */
function standingUids({ list, note, firstValidity }: NumberingSources): UidTable {
  const isAboutThisList =
    note?.listValidity === (list?.validity ?? 0) ||
    (note?.listValidity === 0 && note.given.validity === list?.validity);
  if (!note || !isAboutThisList) return emptyTable(list?.validity ?? firstValidity);
  // Only our UIDVALIDITY changes: changing the list's would make all of Dovecot's clients start again.
  return list && contradicts(list, note.given) ? emptyTable(laterValidity(note.given.validity)) : note.given;
}

function contradicts(list: UidTable, given: UidTable): boolean {
  let at = 0;
  return given.uids.some((uid, index) => {
    while ((list.uids[at] ?? Infinity) < uid) at++;
    return list.uids[at] === uid && list.keys[at] !== given.keys[index];
  });
}
