import type { MailboxName } from '../mailbox-name.js';
import type { Selection } from './selection.js';
import { textOf } from './syntax.js';
import { parseUids, uidSets } from './uid-set.js';

/** Gives the UID of each copy, where the server tells (RFC 4315 section 3). */
export async function copy(
  selection: Selection,
  uids: readonly number[],
  to: MailboxName,
  signal: AbortSignal | undefined,
): Promise<(number | null)[]> {
  const { names } = selection;
  const doubt = `look in ${to.text} before copying again, as the messages may be there`;
  const copies = new Map<number, number | undefined>();
  await selection.run(`copy to ${to.text} from`, signal, async (connection) => {
    for (const set of uidSets(uids.filter((uid) => selection.has(uid)))) {
      selection.assertUsable(signal);
      const { status } = await names.diagnosing(connection, { needs: to }, () =>
        connection.sendOnce(doubt, `UID COPY ${set}`, [names.onWire(to.path)]),
      );
      if (status.code !== 'COPYUID') continue;
      const made = parseUids(textOf(status.tokens[2]) ?? '');
      parseUids(textOf(status.tokens[1]) ?? '').forEach((uid, index) => copies.set(uid, made[index]));
    }
  });
  return uids.map((uid) => copies.get(uid) ?? null);
}
