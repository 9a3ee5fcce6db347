import type { Slices } from '../../system/slices.js';
import type { BaseSubject } from './base-subject.js';
import { slicedSort } from './sliced-sort.js';
import type { Threads } from './types.js';

export interface ThreadNode {
  /** 0 for a missing message that holds its children together. */
  readonly uid: number;
  readonly sent: number;
  readonly subject: BaseSubject;
  children: ThreadNode[];
}

export function missingParent(children: ThreadNode[]): ThreadNode {
  return { uid: 0, sent: 0, subject: { key: '', isReplyOrForward: false }, children };
}

/** The message that speaks for a node: itself, or a missing one's first child. */
export function representative(node: ThreadNode): ThreadNode {
  return node.uid === 0 ? (node.children[0] ?? node) : node;
}

export function compareBySent(a: ThreadNode, b: ThreadNode): number {
  const [first, second] = [representative(a), representative(b)];
  return first.sent - second.sent || first.uid - second.uid;
}

/** Missing parents are only ever at the top, and take the date of their earliest child. */
export async function sortRoots(roots: readonly ThreadNode[], slices: Slices): Promise<ThreadNode[]> {
  for (const root of roots) {
    if (root.uid === 0) root.children = await slicedSort(root.children, compareBySent, slices);
  }
  return slicedSort(roots, compareBySent, slices);
}

/** Depth first, with each set of siblings in order of date. */
export async function flatten(roots: readonly ThreadNode[], slices: Slices): Promise<Threads> {
  const uids: number[] = [];
  const depths: number[] = [];
  const pending = (await sortRoots(roots, slices)).reverse().map((node) => ({ node, depth: 0 }));
  for (let next = pending.pop(); next; next = pending.pop()) {
    const { node, depth } = next;
    uids.push(node.uid);
    depths.push(depth);
    const children =
      node.children.length > 1 ? await slicedSort(node.children, compareBySent, slices) : node.children;
    for (const child of children.toReversed()) pending.push({ node: child, depth: depth + 1 });
    if (slices.due) await slices.pause();
  }
  return { uids: new Uint32Array(uids), depths: new Uint32Array(depths) };
}
