import type { MailboxName } from '../store/mailbox-name.js';
import { search } from '../store/query/search.js';
import type { Stores } from '../store/stores.js';
import { withFolder } from '../store/with-folder.js';
import { MailError } from '../system/errors.js';
import type { FolderEntry, FolderNode } from './folder-entry.js';

export function holdsMail({ attributes }: Pick<FolderEntry, 'attributes'>): boolean {
  return !attributes.includes('\\Noselect');
}

/** A file that is not mail, such as a README among the folders, contains nothing. */
export async function contains(
  stores: Stores,
  name: MailboxName,
  text: string,
  signal?: AbortSignal,
): Promise<boolean> {
  try {
    const found = await withFolder(
      stores,
      name,
      { readOnly: true },
      (folder) => search(folder, { type: 'text', text }, signal),
      signal,
    );
    return found.length > 0;
  } catch (error) {
    if (error instanceof MailError && (error.code === 'format' || error.code === 'not-found')) return false;
    throw error;
  }
}

/** Puts each entry under the nearest of its ancestors that is listed. */
export function nest(entries: readonly FolderEntry[]): FolderNode[] {
  const nodes = new Map<string, FolderNode>(entries.map((entry) => [entry.name, { ...entry, children: [] }]));
  const roots: FolderNode[] = [];
  for (const node of nodes.values()) {
    const { name, delimiter } = node;
    const levels = delimiter ? name.split(delimiter) : [];
    let parent: FolderNode | undefined;
    while (!parent && levels.pop() !== undefined) parent = nodes.get(levels.join(delimiter ?? ''));
    (parent?.children ?? roots).push(node);
  }
  return roots;
}
