import { throwIfCancelled } from '../../system/errors.js';
import { Slices } from '../../system/slices.js';
import type { Summary } from '../contract.js';
import { collationKey } from './casemap.js';
import { slicedSort } from './sliced-sort.js';
import { firstLocalPart } from './strict-addresses.js';
import { mapSummaries, receivedSeconds, sentSeconds, subjectOf, type Sortable } from './summaries.js';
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
  subject: (summary) => subjectOf(summary).key,
  from: (summary) => firstMailbox(summary, 'from'),
  to: (summary) => firstMailbox(summary, 'to'),
  cc: (summary) => firstMailbox(summary, 'cc'),
};

/** The UIDs in the order of RFC 5256. Ties stay in the folder's order, even under a reversed key. */
export async function sort(
  folder: Sortable,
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

function firstMailbox(summary: Summary, field: string): string {
  return collationKey(firstLocalPart(summary.header.utf8(field)));
}
