// RFC 9208, and RFC 2087 before it.
import type { Quota } from '../contract.js';
import type { Connection } from './connection.js';
import { type Argument, listOf, numberOf, type Response, textOf } from './syntax.js';

/** A resource's name, its use and its limit. */
const FIELDS = 3;

export async function fetchQuota(connection: Connection, folder: Argument): Promise<Quota[] | null> {
  if (!connection.offers('QUOTA')) return null;
  const { responses } = await connection.send('GETQUOTAROOT', [folder]);
  return responses.filter(({ type }) => type === 'QUOTA').flatMap(parseQuota);
}

function parseQuota({ tokens }: Response): Quota[] {
  const root = textOf(tokens[0]) ?? '';
  const values = listOf(tokens[1]);
  const quotas: Quota[] = [];
  for (let start = 0; start < values.length; start += FIELDS) {
    const resource = textOf(values[start])?.toUpperCase();
    const [used, limit] = [numberOf(values[start + 1]), numberOf(values[start + 2])];
    if (resource && used !== null && limit !== null) quotas.push({ root, resource, used, limit });
  }
  return quotas;
}
