// The format of dovecot-uidlist: `3 V<validity> N<next> ...`, then `<uid> [fields] :<key>` for each message.
import type { Slices } from '../../system/slices.js';
import { keyOfName } from './file-name.js';

/** UIDs have 32 bits. A list this close to the end is started afresh while there is still room. */
const MAX_NEXT_UID = 0xf000_0000;
const MAX_VALIDITY = 0xffff_ffff;

/** The three arrays run in step, by ascending UID. */
export interface UidTable {
  validity: number;
  next: number;
  readonly uids: number[];
  readonly keys: string[];
  /** Dovecot's own notes on each message, with a leading space; kept as they are. */
  readonly fields: string[];
  /** Likewise for the folder. */
  readonly headerFields: string;
}

export function emptyTable(validity: number, next: number = 1, headerFields: string = ''): UidTable {
  return { validity, next, uids: [], keys: [], fields: [], headerFields };
}

export function addEntry(table: UidTable, uid: number, key: string, fields: string = ''): void {
  table.uids.push(uid);
  table.keys.push(key);
  table.fields.push(fields);
  if (uid >= table.next) table.next = uid + 1;
}

/** Whether the text is in a later format, which is not ours to replace. */
export function isLaterVersion(text: string): boolean {
  return Number(/^(\d+) V\d/.exec(text)?.[1]) > 3;
}

/** Null if damaged. A last line without its end is still being written, and is left out. */
export async function parseUidTable(text: string, slices: Slices): Promise<UidTable | null> {
  let start = text.indexOf('\n') + 1;
  const table = parseHeader(text.slice(0, start).trimEnd());
  if (!table) return null;
  const beforeKey = text.startsWith('1') ? ' ' : ' :';
  let previous = 0;
  for (let end = text.indexOf('\n', start); end >= 0; start = end + 1, end = text.indexOf('\n', start)) {
    const afterUid = text.indexOf(' ', start);
    const afterFields = text.indexOf(beforeKey, afterUid);
    const uid = Number(text.slice(start, afterUid));
    if (afterFields < 0 || afterFields > end || !Number.isInteger(uid) || uid <= previous) return null;
    const key = keyOfName(text.slice(afterFields + beforeKey.length, end));
    addEntry(table, uid, key, text.slice(afterUid, afterFields));
    previous = uid;
    if (slices.due) await slices.pause();
  }
  return table.next > MAX_NEXT_UID ? null : table;
}

function parseHeader(line: string): UidTable | null {
  const header = line.replace(/^1 (\d+) (\d+)$/, '3 V$1 N$2');
  const validity = Number(/ V(\d+)/.exec(header)?.[1]);
  const next = Number(/ N(\d+)/.exec(header)?.[1]);
  if (!header.startsWith('3 ') || !(validity > 0 && validity <= MAX_VALIDITY && next >= 0)) return null;
  return emptyTable(validity, Math.max(next, 1), header.slice(1).replace(/ [VN]\d+/g, ''));
}

export async function formatUidTable(table: UidTable, slices: Slices): Promise<string> {
  const lines = [`3 V${table.validity} N${table.next}${table.headerFields}\n`];
  for (const [index, uid] of table.uids.entries()) {
    lines.push(`${uid}${table.fields[index]} :${table.keys[index]}\n`);
    if (slices.due) await slices.pause();
  }
  return lines.join('');
}
