// Steps 1 to 3 of the REFERENCES algorithm (RFC 5256 section 3): who answers whom.
import type { Header } from '../../message/header.js';
import type { Slices } from '../../system/slices.js';
import { missingParent, type ThreadNode } from './thread-node.js';

/** The place of one message id, whether or not its message is in the folder. */
interface Link {
  node: ThreadNode | null;
  parent: Link | null;
  /** An ancestor found earlier, which saves climbing a deep thread again; good while `cuts` is unchanged. */
  shortcut: Link | null;
  cuts: number;
}

export class ReferenceLinks {
  private readonly byId = new Map<string, Link>();
  private readonly messages: Link[] = [];
  /** How many times a link to a parent has been broken. */
  private cuts: number = 0;

  /** Call in order of arrival: the first message with an id keeps it. */
  add(node: ThreadNode, header: Header): void {
    const [id] = validIds(header, 'message-id');
    const named = id === undefined ? null : this.linkFor(id);
    const own = named && !named.node ? named : newLink();
    own.node = node;
    this.messages.push(own);

    const references = validIds(header, 'references');
    let parent: Link | null = null;
    for (const reference of references.length > 0
      ? references
      : validIds(header, 'in-reply-to').slice(0, 1)) {
      const link = this.linkFor(reference);
      if (parent && !link.parent) this.attach(link, parent);
      parent = link;
    }
    if (own.parent === parent) return;
    // A message knows its own parent better than those that refer to it.
    if (own.parent) this.cuts++;
    own.parent = null;
    if (parent) this.attach(own, parent);
  }

  /** The trees, without missing messages except at the top of several. */
  async roots(slices: Slices): Promise<ThreadNode[]> {
    const roots: ThreadNode[] = [];
    const orphans = new Map<Link, ThreadNode[]>();
    for (const { node, parent } of this.messages) {
      if (!node) continue;
      const holder = parent && nearestMessageOrTop(parent);
      if (!holder) roots.push(node);
      else if (holder.node) holder.node.children.push(node);
      else if (orphans.has(holder)) orphans.get(holder)?.push(node);
      else orphans.set(holder, [node]);
      if (slices.due) await slices.pause();
    }
    for (const siblings of orphans.values()) {
      roots.push(siblings.length === 1 && siblings[0] ? siblings[0] : missingParent(siblings));
    }
    return roots;
  }

  private linkFor(id: string): Link {
    let link = this.byId.get(id);
    if (!link) {
      link = newLink();
      // A copy, since a piece of a string keeps the whole field in memory.
      this.byId.set(Buffer.from(id).toString(), link);
    }
    return link;
  }

  /** `child` has no parent, so this would make a loop exactly if it is at the top of `parent`'s tree. */
  private attach(child: Link, parent: Link): void {
    const path: Link[] = [];
    let top = parent;
    while (top.parent) {
      path.push(top);
      top = top.shortcut && top.cuts === this.cuts ? top.shortcut : top.parent;
    }
    for (const link of path) {
      link.shortcut = top;
      link.cuts = this.cuts;
    }
    if (top !== child) child.parent = parent;
  }
}

function newLink(): Link {
  return { node: null, parent: null, shortcut: null, cuts: 0 };
}

/** Shortens the way for the next child of these missing messages. */
function nearestMessageOrTop(start: Link): Link {
  const passed: Link[] = [];
  let link = start;
  for (; !link.node && link.parent; link = link.parent) passed.push(link);
  for (const missing of passed) missing.parent = link;
  return link;
}

/** An id has an @, and means the same with or without quotes before it. */
function validIds(header: Header, field: string): string[] {
  return header
    .messageIds(field)
    .filter((id) => id.includes('@'))
    .map((id) => id.replace(/^<"(.*)"@/, '<$1@'));
}
