import type { Server } from '../../auth/server.js';
import { explain } from '../../system/errors.js';
import type { DriverContext } from '../contract.js';
import { untilAborted } from '../../system/turns.js';
import type { Session } from '../line-protocol/channel.js';
import { askCapabilities, connect } from './connect.js';
import { type Entry, type Ledger, LedgerFile, reconcile } from './ledger.js';
import { type Listed, Maildrop } from './maildrop.js';

/** A POP3 server shows the mailbox as it was at log-in, for as long as the connection lasts. */
export interface Pop3Session extends Session {
  readonly maildrop: Maildrop;
  readonly file: LedgerFile;
  readonly uidValidity: number;
  readonly messages: ReadonlyMap<number, Listed & Pick<Entry, 'noticed'>>;
  /** Whether QUIT makes this server remove whatever was fetched (`EXPIRE 0` in RFC 2449). */
  readonly removesFetched: boolean;
  /** Until this time the server would refuse another log-in. */
  readonly renewableAt: number;
}

/** `files` holds the ledgers of this store's earlier sessions, by user. */
export async function startSession(
  server: Server,
  context: DriverContext,
  files: Map<string, LedgerFile>,
  signal: AbortSignal,
): Promise<Pop3Session> {
  const listedAt = Date.now();
  const { connection, user } = await connect(server, context, signal);
  try {
    const capabilities = await untilAborted(askCapabilities(connection), signal);
    const maildrop = new Maildrop(connection, capabilities);
    const listed = await untilAborted(maildrop.list(signal), signal);

    const messages = new Map<number, Listed & Pick<Entry, 'noticed'>>();
    const giveUids = (ledger: Ledger): void => {
      const ids = listed.map(({ id }) => id);
      messages.clear();
      for (const [index, { uid, noticed }] of reconcile(ledger, ids, listedAt).entries()) {
        const message = listed[index];
        if (message) messages.set(uid, { ...message, noticed });
      }
    };
    const file = files.get(user) ?? new LedgerFile(server, user, context);
    const { uidValidity } = await file.update(giveUids, signal).catch((error: unknown) => {
      const { code, message } = explain(error, '');
      // Mail can be read without the file, but a folder that is open must not be renumbered over a full disk.
      if (code === 'cancelled' || files.has(user)) throw error;
      file.detach(message);
      return file.update(giveUids, signal);
    });
    files.set(user, file);

    const removesFetched = capabilities.get('EXPIRE')?.[0] === '0';
    const delaySeconds = Number(capabilities.get('LOGIN-DELAY')?.[0]) || 0;
    return {
      connection,
      // RSET also takes back the marks that some servers put on fetched mail.
      farewell: removesFetched ? [] : ['RSET', 'QUIT'],
      maildrop,
      file,
      uidValidity,
      messages,
      removesFetched,
      renewableAt: performance.now() + delaySeconds * 1000,
    };
  } catch (error) {
    connection.destroy();
    throw error;
  }
}

/** New mail shows only in a new session. */
export function isRenewable({ renewableAt }: Pop3Session): boolean {
  return performance.now() >= renewableAt;
}
