import type { SearchKey } from '../store/query/types.js';
import { MailError } from '../system/errors.js';
import { checkedChoice } from './arguments.js';

/** What each kind of key must have, and of what type. */
const MEMBERS: Readonly<Record<SearchKey['type'], Readonly<Record<string, string>>>> = {
  and: { keys: 'array' },
  or: { keys: 'array' },
  not: { key: 'object' },
  flag: { flag: 'string' },
  header: { field: 'string', text: 'string' },
  body: { text: 'string' },
  text: { text: 'string' },
  larger: { size: 'number' },
  smaller: { size: 'number' },
  received: { relation: 'string', day: 'object' },
  sent: { relation: 'string', day: 'object' },
  uid: { set: 'array' },
  number: { set: 'array' },
};
const TYPES = Object.keys(MEMBERS) as SearchKey['type'][];

/** A tree from plain JavaScript may be anything, and a wrong one must not quietly choose the wrong messages. */
export function checkedSearchTree(root: SearchKey): SearchKey {
  const due: unknown[] = [root];
  while (due.length > 0) {
    const key = (due.pop() ?? {}) as Record<string, unknown>;
    const type = checkedChoice("A search key's type", key.type as string, TYPES);
    for (const [member, wanted] of Object.entries(MEMBERS[type])) {
      const value = key[member];
      if (value !== null && (Array.isArray(value) ? 'array' : typeof value) === wanted) continue;
      throw new MailError('usage', `A search key of type ${type} needs "${member}", of type ${wanted}`);
    }
    if ('relation' in key) checkedChoice('A relation', key.relation as string, ['before', 'on', 'since']);
    if (type === 'not') due.push(key.key);
    if (type === 'and' || type === 'or') for (const child of key.keys as unknown[]) due.push(child);
  }
  return root;
}
