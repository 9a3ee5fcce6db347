import { search } from '../../../src/store/query/search.js';
import { parseSearch } from '../../../src/store/query/parse-search.js';
import { sort } from '../../../src/store/query/sort.js';
import { thread } from '../../../src/store/query/thread.js';
import type { Folder } from '../../../src/store/contract.js';
import { showThreads, sortKeys } from './support.js';

type Ask = (command: string) => Promise<string>;

const ORDERS = ['arrival', 'date', 'from', 'to', 'cc', 'subject', 'size'].concat(
  'reverse date',
  'to reverse size',
  'reverse subject reverse cc date',
);

async function answerOf(ask: Ask, command: string) {
  return (await ask(`UID ${command}`)).match(/^\* (?:SEARCH|SORT|THREAD) ?(.*)/m)![1];
}

/** A line for each search on which the folder and the server disagree, with the UIDs that only one found. */
export async function searchDifferences(folder: Folder, ask: Ask, searches: string[]) {
  const differences = [];
  for (const text of searches) {
    const ours = new Set(await search(folder, parseSearch(text)));
    const answer = await answerOf(ask, `SEARCH CHARSET UTF-8 ${text}`);
    const theirs = new Set(answer.match(/\d+/g)?.map(Number));
    const extra = [...ours].filter((uid) => !theirs.has(uid));
    const missed = [...theirs].filter((uid) => !ours.has(uid));
    if (extra.length + missed.length > 0) differences.push({ text, extra, missed });
  }
  return differences;
}

/** Every sort and both threadings, as the folder and as the server give them. */
export async function orders(folder: Folder, ask: Ask) {
  const [ours, theirs]: Record<string, string[]>[] = [{}, {}];
  for (const keys of ORDERS) {
    ours[keys] = Array.from(await sort(folder, sortKeys(keys)), String);
    theirs[keys] = (await answerOf(ask, `SORT (${keys}) UTF-8 ALL`)).split(' ');
  }
  for (const algorithm of ['references', 'orderedsubject'] as const) {
    ours[algorithm] = showThreads(await thread(folder, algorithm)).split(/(?=\()/);
    theirs[algorithm] = (await answerOf(ask, `THREAD ${algorithm} UTF-8 ALL`)).split(/(?=\()/);
  }
  return { ours, theirs };
}
