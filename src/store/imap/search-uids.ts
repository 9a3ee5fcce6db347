import type { Connection } from './connection.js';
import type { Argument } from './syntax.js';
import { parseUids } from './uid-set.js';

/** Ascending. With ESEARCH (RFC 4731) the answer comes as ranges: a few bytes for a whole folder. */
export async function searchUids(
  connection: Connection,
  criteria: readonly Argument[],
  signal?: AbortSignal,
): Promise<Uint32Array> {
  const command = connection.offers('ESEARCH') ? 'UID SEARCH RETURN (ALL)' : 'UID SEARCH';
  const { responses } = await connection.send(command, criteria, { signal });
  const lists = responses.map(({ type, text }) => {
    if (type === 'ESEARCH') return /\bALL ([\d:,]+)/i.exec(text.replace(/^\(.*?\)/, ''))?.[1] ?? '';
    return type === 'SEARCH' ? text.replace(/\(.*/, '') : '';
  });
  return parseUids(lists.join(' ')).sort();
}
