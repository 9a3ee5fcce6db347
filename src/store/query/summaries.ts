import { decodeWords } from '../../message/encoded-words.js';
import { reportProgress } from '../../system/progress.js';
import type { Slices } from '../../system/slices.js';
import type { Folder, Summary } from '../contract.js';
import { type BaseSubject, baseSubject } from './base-subject.js';
import { strictDate } from './strict-date.js';

/** A folder, or some of its messages. */
export type Sortable = Pick<Folder, 'uids' | 'summaries' | 'native'>;

/** Enough to spread the cost of a round trip, and few enough that the headers in hand take little memory. */
export const SUMMARY_BATCH = 1000;

/** Keeps what `extract` takes from each message's summary, in order of arrival. */
export async function mapSummaries<Row>(
  folder: Sortable,
  extract: (summary: Summary) => Row,
  slices: Slices,
  signal: AbortSignal | undefined,
): Promise<Row[]> {
  const uids = await folder.uids(signal);
  const rows: Row[] = [];
  for (let start = 0; start < uids.length; start += SUMMARY_BATCH) {
    reportProgress(signal, start, uids.length);
    for (const summary of await folder.summaries(
      Array.from(uids.subarray(start, start + SUMMARY_BATCH)),
      signal,
    )) {
      if (slices.due) await slices.pause();
      rows.push(extract(summary));
    }
  }
  return rows;
}

/** In whole seconds, which is all that IMAP and mbox keep, so that every store has the same ties. */
export function receivedSeconds(summary: Summary): number {
  return Math.floor(summary.received.getTime() / 1000);
}

export function subjectOf(summary: Summary): BaseSubject {
  return baseSubject(decodeWords(summary.header.utf8('subject')));
}

/** RFC 5256 section 2.2: a message with no readable date goes by when it arrived. */
export function sentSeconds(summary: Summary): number {
  const date = strictDate(summary.header.utf8('date'));
  return date ? Math.floor(date.time.getTime() / 1000) : receivedSeconds(summary);
}
