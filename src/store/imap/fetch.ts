import type { Connection, Reply } from './connection.js';
import { listOf, numberOf, type Response, textOf, textsOf, type Token, wordOf } from './syntax.js';
import { uidSets } from './uid-set.js';

/** What FETCH responses said of one message. */
export interface Fetched {
  uid?: number;
  flags?: string[];
  size?: number;
  received?: string;
  structure?: Token;
  /** The one section asked for. */
  content?: Token;
  /** Where that content starts, or undefined if it is the whole section. */
  offset?: number;
}

export function parseFetch({ tokens }: Response): Fetched {
  const items = listOf(tokens[0]);
  const fetched: Fetched = {};
  for (let index = 0; index < items.length; index += 2) {
    const item = wordOf(items[index]);
    const name = textOf(item)?.toUpperCase();
    const value = items[index + 1];
    if (name === 'UID') fetched.uid = numberOf(value) ?? undefined;
    else if (name === 'FLAGS') fetched.flags = textsOf(value);
    else if (name === 'RFC822.SIZE') fetched.size = numberOf(value) ?? undefined;
    else if (name === 'INTERNALDATE') fetched.received = textOf(value) ?? undefined;
    else if (name === 'BODYSTRUCTURE') fetched.structure = value;
    else if (name === 'BODY' && item?.section)
      Object.assign(fetched, { content: value, offset: item.partial?.[0] });
  }
  return fetched;
}

/** By UID. A server may spread what it says of a message over several responses, and name its UID in only one. */
export function fetchedIn({ responses }: Reply): Map<number, Fetched> {
  const byUid = new Map<number, Fetched>();
  const byNumber = new Map<number, Fetched>();
  for (const response of responses) {
    if (response.type === 'EXPUNGE') byNumber.clear();
    if (response.type !== 'FETCH') continue;
    const part = parseFetch(response);
    const earlier = byNumber.get(response.number);
    const isSame = earlier && (part.uid ?? earlier.uid) === (earlier.uid ?? part.uid);
    const fetched = { ...byUid.get(part.uid ?? 0), ...(isSame ? earlier : {}), ...part };
    byNumber.set(response.number, fetched);
    if (fetched.uid !== undefined) byUid.set(fetched.uid, fetched);
  }
  return byUid;
}

export async function fetchItems(
  connection: Connection,
  uids: Iterable<number>,
  items: string,
): Promise<Map<number, Fetched>> {
  const all = new Map<number, Fetched>();
  for (const set of uidSets(uids)) {
    const reply = await connection.send(`UID FETCH ${set} (UID ${items})`, [], { skipExpunged: true });
    for (const [uid, fetched] of fetchedIn(reply)) all.set(uid, { ...all.get(uid), ...fetched });
  }
  return all;
}
