import { throwIfCancelled } from '../../system/errors.js';
import { Slices } from '../../system/slices.js';
import type { Summary } from '../contract.js';
import { ReferenceLinks } from './reference-links.js';
import { slicedSort } from './sliced-sort.js';
import { mapSummaries, sentSeconds, subjectOf, type Sortable } from './summaries.js';
import {
  compareBySent,
  flatten,
  missingParent,
  representative,
  sortRoots,
  type ThreadNode,
} from './thread-node.js';
import type { ThreadAlgorithm, Threads } from './types.js';

/** Threads the whole folder as RFC 5256 section 3 does. */
export async function thread(
  folder: Sortable,
  algorithm: ThreadAlgorithm,
  signal?: AbortSignal,
): Promise<Threads> {
  throwIfCancelled(signal);
  const answer = await folder.native?.thread(algorithm, signal);
  if (answer) return answer;

  const slices = new Slices(signal);
  if (algorithm === 'orderedsubject') {
    return flatten(await groupBySubject(await mapSummaries(folder, toNode, slices, signal), slices), slices);
  }
  const links = new ReferenceLinks();
  await mapSummaries(folder, (summary) => links.add(toNode(summary), summary.header), slices, signal);
  const roots = await sortRoots(await links.roots(slices), slices);
  return flatten(await mergeBySubject(roots, slices), slices);
}

function toNode(summary: Summary): ThreadNode {
  return { uid: summary.uid, sent: sentSeconds(summary), subject: subjectOf(summary), children: [] };
}

/** The earliest message with each subject is the parent of all the others. */
async function groupBySubject(nodes: readonly ThreadNode[], slices: Slices): Promise<ThreadNode[]> {
  const firsts = new Map<string, ThreadNode>();
  for (const node of await slicedSort(nodes, compareBySent, slices)) {
    const first = firsts.get(node.subject.key);
    if (first) first.children.push(node);
    else firsts.set(node.subject.key, node);
    if (slices.due) await slices.pause();
  }
  return Array.from(firsts.values());
}

/** Step 5 of REFERENCES: threads with the same subject become one. */
async function mergeBySubject(roots: readonly ThreadNode[], slices: Slices): Promise<ThreadNode[]> {
  const merged: ThreadNode[] = [];
  const groups = new Map<string, ThreadNode[]>();
  for (const root of roots) {
    const { key } = representative(root).subject;
    if (key === '') merged.push(root);
    else if (groups.has(key)) groups.get(key)?.push(root);
    else groups.set(key, [root]);
    if (slices.due) await slices.pause();
  }
  for (const group of groups.values()) {
    merged.push(mergeGroup(group));
    if (slices.due) await slices.pause();
  }
  return merged;
}

/** `group` is in order of date. */
function mergeGroup(group: ThreadNode[]): ThreadNode {
  const leader =
    group.find((root) => root.uid === 0) ?? group.find((root) => !root.subject.isReplyOrForward) ?? group[0];
  let top = leader ?? missingParent([]);
  for (const root of group) {
    if (root === leader) continue;
    const isAnswer = root.subject.isReplyOrForward && !top.subject.isReplyOrForward;
    if (root.uid === 0) for (const child of root.children) top.children.push(child);
    else if (top.uid === 0 || isAnswer) top.children.push(root);
    else top = missingParent([top, root]);
  }
  return top;
}
