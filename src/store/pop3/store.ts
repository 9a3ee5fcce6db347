import type { Server } from '../../auth/server.js';
import { MailError } from '../../system/errors.js';
import type { DriverContext, Folder, FolderEntry, FolderStatus, OpenOptions } from '../contract.js';
import { hasFlag, SEEN } from '../flags.js';
import { Channel } from '../line-protocol/channel.js';
import { FolderSet } from '../line-protocol/fetched-folder.js';
import type { ReadingStore } from '../line-protocol/lazy-store.js';
import { FolderPattern } from '../local/pattern.js';
import type { MailboxName } from '../mailbox-name.js';
import { Pop3Folder } from './folder.js';
import type { Ledger, LedgerFile } from './ledger.js';
import { isRenewable, type Pop3Session, startSession } from './session.js';

const INBOX = 'INBOX';

/** Many servers lock a mailbox for each session, so all folders share one, and it ends with the last of them. */
export class Pop3Store implements ReadingStore {
  private readonly channel: Channel<Pop3Session>;
  private readonly folders = new FolderSet();

  constructor(server: Server, context: DriverContext) {
    const files = new Map<string, LedgerFile>();
    this.channel = new Channel(context, (signal) => startSession(server, context, files, signal));
  }

  async list(pattern: MailboxName): Promise<FolderEntry[]> {
    const matches = new FolderPattern(pattern.path.toUpperCase()).matches(INBOX);
    return matches ? [{ path: INBOX, delimiter: null, attributes: ['\\Noinferiors'] }] : [];
  }

  async setSubscribed(name: MailboxName): Promise<void> {
    throw new MailError('unsupported', `Cannot change ${name.text}: a POP3 server has no subscriptions`);
  }

  status(name: MailboxName, signal?: AbortSignal): Promise<FolderStatus> {
    return this.withInbox(name, signal, ({ messages }, { uidNext, uidValidity, messages: entries }) => {
      const seen = entries.filter(({ uid, flags }) => messages.has(uid) && hasFlag(flags, SEEN)).length;
      return { messages: messages.size, unseen: messages.size - seen, recent: 0, uidNext, uidValidity };
    });
  }

  open(name: MailboxName, options?: OpenOptions, signal?: AbortSignal): Promise<Folder> {
    const readOnly = Boolean(options?.readOnly || name.server?.readOnly);
    return this.withInbox(name, signal, (session, ledger) => {
      const folder = new Pop3Folder(name, readOnly, this.channel, session, ledger);
      this.folders.add(folder);
      folder.closed.on(() => this.releaseIfUnused());
      return folder;
    });
  }

  async close(): Promise<void> {
    try {
      await this.folders.close();
    } finally {
      await this.channel.close();
    }
  }

  private async withInbox<Result>(
    name: MailboxName,
    signal: AbortSignal | undefined,
    use: (session: Pop3Session, ledger: Ledger) => Result,
  ): Promise<Result> {
    if (name.path.toUpperCase() !== INBOX) {
      throw new MailError('not-found', `Cannot open ${name.text}: a POP3 server has no folder but INBOX`);
    }
    const look = async (session: Pop3Session): Promise<Result> =>
      use(session, await session.file.update(() => {}, signal));
    return this.channel.run(look, signal, isRenewable).finally(() => this.releaseIfUnused());
  }

  private releaseIfUnused(): void {
    if (this.folders.isEmpty) this.channel.release();
  }
}
