import { parseAddressGroups } from '../../message/address.js';
import { throwIfCancelled } from '../../system/errors.js';
import { Slices } from '../../system/slices.js';
import type { Folder, Summary } from '../contract.js';
import { baseSubject } from './base-subject.js';
import { collationKey } from './casemap.js';
import { slicedSort } from './sliced-sort.js';
import { mapSummaries, receivedSeconds, sentSeconds } from './summaries.js';
import type { SortKey } from './types.js';

type Value = string | number;

interface Row {
  readonly uid: number;
  readonly values: readonly Value[];
}

const VALUES: Readonly<Record<SortKey['field'], (summary: Summary) => Value>> = {
  arrival: receivedSeconds,
  date: sentSeconds,
  size: (summary) => summary.size,
  subject: (summary) => baseSubject(summary.header.text('subject')).key,
  from: (summary) => firstMailbox(summary, 'from'),
  to: (summary) => firstMailbox(summary, 'to'),
  cc: (summary) => firstMailbox(summary, 'cc'),
};

/** The UIDs in the order of RFC 5256. Ties stay in the folder's order, even under a reversed key. */
export async function sort(
  folder: Folder,
  keys: readonly SortKey[],
  signal?: AbortSignal,
): Promise<Uint32Array> {
  throwIfCancelled(signal);
  if (keys.length === 0) return (await folder.uids(signal)).slice();
  const answer = await folder.native?.sort(keys, signal);
  if (answer) return answer;

  const slices = new Slices(signal);
  const toRow = (summary: Summary): Row => ({
    uid: summary.uid,
    values: keys.map(({ field }) => VALUES[field](summary)),
  });
  const compare = (a: Row, b: Row): number => {
    for (let index = 0; index < keys.length; index++) {
      const [first = 0, second = 0] = [a.values[index], b.values[index]];
      if (first !== second) return (first < second ? -1 : 1) * (keys[index]?.reverse ? -1 : 1);
    }
    return 0;
  };
  const rows = await slicedSort(await mapSummaries(folder, toRow, slices, signal), compare, slices);
  return new Uint32Array(rows.map((row) => row.uid));
}

/** What stands before the @ of the first address. In an IMAP envelope, a group's name takes that place. */
function firstMailbox(summary: Summary, field: string): string {
  const [group] = parseAddressGroups(summary.header.raw(field) ?? '');
  const localPart = group?.addresses[0]?.address.replace(/@[^@"]*$/, '') ?? '';
  return collationKey(group?.name ?? localPart.replace(/^"(.*)"$/, '$1'));
}
