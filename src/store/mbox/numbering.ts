// Gives messages their UIDs, from the file alone or in keeping with an earlier reading of it.
import type { FileSnapshot } from '../journal/file-format.js';
import { MAX_OWN_VALIDITY, MAX_UID } from '../journal/uid-limits.js';
import type { MessageTable } from './message-table.js';
import type { FolderBase } from './state-headers.js';

export type Numbering = FileSnapshot['numbering'] & {
  /** How many rows, from the first, have an X-UID that is believed. */
  readonly storedCount: number;
  /** The UIDVALIDITY is written down, rather than worked out from the content. */
  readonly declared: boolean;
};

/**
 * As in Alpine and Dovecot, an X-UID counts if it rises and the base covers it, and the other messages follow
 * the base's last UID in order. With no base, `seed` stands for the folder and they count from 1.
 */
export function numberMessages(table: MessageTable, found: FolderBase | null, seed: number): Numbering {
  const base = found && found.lastUid + table.count < MAX_UID ? found : null;
  const lastUid = base?.lastUid ?? 0;
  const uids = new Uint32Array(table.count);
  let [previous, nextUid, storedCount] = [0, lastUid + 1, 0];
  for (let row = 0; row < table.count; row++) {
    const stored = table.storedUid(row);
    const isBelieved = stored > previous && stored <= lastUid;
    if (isBelieved) storedCount++;
    uids[row] = previous = isBelieved ? stored : nextUid++;
  }
  const uidValidity = base?.uidValidity ?? (seed % MAX_OWN_VALIDITY) + 1;
  return { uidValidity, uids, nextUid, storedCount, declared: base !== null, unsaved: false };
}

export interface Numbered {
  readonly table: MessageTable;
  readonly numbering: Numbering;
}

/** Numbers for `fresh` under which every UID of `known` means the same message or none. Null if there are none. */
export function carryOver(known: Numbered, fresh: Numbered): Numbering | null {
  const { uidValidity } = known.numbering;
  if (fresh.numbering.uidValidity !== uidValidity && fresh.numbering.declared) return null;
  const numbering = agrees(known, fresh) ? fresh.numbering : matchByContent(known, fresh);
  if (!numbering || numbering.uidValidity === uidValidity) return numbering;
  return { ...numbering, uidValidity, unsaved: true };
}

function agrees(known: Numbered, fresh: Numbered): boolean {
  const { uids, nextUid } = known.numbering;
  let knownRow = 0;
  const isSameOrNew = (uid: number, row: number): boolean => {
    if (uid >= nextUid) return true;
    while ((uids[knownRow] ?? uid) < uid) knownRow++;
    return uids[knownRow] === uid && known.table.fingerprint(knownRow) === fresh.table.fingerprint(row);
  };
  return fresh.numbering.nextUid >= nextUid && fresh.numbering.uids.every(isSameOrNew);
}

/** For a file rewritten by a program that keeps no UIDs: it may have dropped messages and added some last. */
function matchByContent(known: Numbered, fresh: Numbered): Numbering | null {
  const uids = new Uint32Array(fresh.table.count);
  const passedOver = new Set<number>();
  let matched = 0;
  known.numbering.uids.forEach((uid, row) => {
    const fingerprint = known.table.fingerprint(row);
    if (matched < uids.length && fingerprint === fresh.table.fingerprint(matched)) uids[matched++] = uid;
    else passedOver.add(fingerprint);
  });
  const isAnotherFile = matched === 0 && known.table.count > 0 && uids.length > 0;
  if (isAnotherFile) return null;

  let { nextUid } = known.numbering;
  for (let row = matched; row < uids.length; row++) {
    // A known message after a new one, or out of its order, could not keep its UID.
    if (passedOver.has(fresh.table.fingerprint(row))) return null;
    uids[row] = nextUid++;
  }
  const { uids: ownUids, storedCount } = fresh.numbering;
  if (ownUids.subarray(0, storedCount).some((uid, row) => uid !== uids[row])) return null;
  return { ...fresh.numbering, uids, nextUid: Math.max(nextUid, fresh.numbering.nextUid), unsaved: true };
}
