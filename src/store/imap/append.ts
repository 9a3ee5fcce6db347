import { MONTHS } from '../../message/date.js';
import { toCrlf } from '../../message/line-ends.js';
import type { NewMessage } from '../contract.js';
import type { MailboxName } from '../mailbox-name.js';
import type { Connection } from './connection.js';
import type { FolderNames } from './folder-names.js';
import { flagList, literal, numberOf } from './syntax.js';

/** Gives the new message's UID, where the server tells (RFC 4315 section 3). */
export async function append(
  connection: Connection,
  names: FolderNames,
  name: MailboxName,
  { content, flags = [], received }: NewMessage,
  signal: AbortSignal | undefined,
): Promise<number | null> {
  const bytes = toCrlf(content);
  const date = received && !Number.isNaN(received.getTime()) ? [internalDate(received)] : [];
  const values = [names.onWire(name.path), flagList(flags), ...date, literal(bytes)];
  const doubt = `look in ${name.text} before saving again, as the message may be there`;
  const { status } = await names.diagnosing(connection, { needs: name }, () =>
    connection.sendOnce(doubt, 'APPEND', values, { signal, uploadBytes: bytes.length }),
  );
  return status.code === 'APPENDUID' ? numberOf(status.tokens[1]) : null;
}

function internalDate(date: Date): string {
  const [year, month, day, time] = date.toISOString().split(/[-T.]/);
  return `${day}-${MONTHS[Number(month) - 1]}-${year} ${time} +0000`;
}
