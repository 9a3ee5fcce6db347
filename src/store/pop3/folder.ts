import { parseDate } from '../../message/date.js';
import { Header } from '../../message/header.js';
import type { FlagChange } from '../contract.js';
import { applyFlagChange, DELETED, hasFlag, SYSTEM_FLAGS } from '../flags.js';
import { Turns } from '../../system/turns.js';
import type { Channel, Work } from '../line-protocol/channel.js';
import type { Reply } from '../line-protocol/reply.js';
import { FetchedFolder, type Row } from '../line-protocol/fetched-folder.js';
import type { MailboxName } from '../mailbox-name.js';
import { withoutUids } from '../uid-list.js';
import type { Ledger, LedgerFile } from './ledger.js';
import { isRenewable, type Pop3Session } from './session.js';

export class Pop3Folder extends FetchedFolder {
  readonly uidValidity: number;
  readonly permanentFlags = [...SYSTEM_FLAGS, '\\*'];
  private readonly file: LedgerFile;
  private stored = new Map<number, readonly string[]>();
  /** Changes rather than outcomes, so that they merge with those of another program. */
  private held = new Map<number, FlagChange[]>();
  private readonly saving = new Turns();

  constructor(
    name: MailboxName,
    readOnly: boolean,
    private readonly channel: Channel<Pop3Session>,
    { file, uidValidity, messages }: Pop3Session,
    ledger: Ledger,
  ) {
    super(name, readOnly || file.problem !== null, readOnly ? null : file.problem);
    this.file = file;
    this.uidValidity = uidValidity;
    this.list = Uint32Array.from(messages.keys()).sort();
    this.remember(ledger);
  }

  async check(signal?: AbortSignal): Promise<void> {
    const look = async ({ messages }: Pop3Session): Promise<void> => {
      await this.synchronize(signal);
      this.setList(Uint32Array.from(messages.keys()).sort());
    };
    await this.run(look, signal, isRenewable);
  }

  async expunge(only?: readonly number[], signal?: AbortSignal): Promise<number[]> {
    this.throwIfUnwritable(signal);
    await this.synchronize(signal);
    const named = only && new Set(only);
    const isChosen = (uid: number): boolean =>
      (named?.has(uid) ?? true) && hasFlag(this.flagsOf(uid), DELETED);
    const chosen = Array.from(this.list.filter(isChosen));
    if (chosen.length === 0) return [];

    const remove = async ({ maildrop, messages }: Pop3Session): Promise<void> => {
      // The numbers come from this session's own UIDL, so they are right after any reconnection.
      const numbers = chosen.flatMap((uid) => messages.get(uid)?.number ?? []);
      if (numbers.length > 0) await maildrop.remove(numbers, signal);
      this.setList(withoutUids(this.list, chosen));
      // At once, so that a new message with the same UIDL is not taken for one of these.
      const gone = new Set(chosen);
      const forget = (ledger: Ledger): void => {
        if (ledger.uidValidity !== this.uidValidity) return;
        ledger.messages = ledger.messages.filter(({ uid }) => !gone.has(uid));
      };
      await this.file.update(forget, undefined);
    };
    await this.run(remove, signal, (session) => session.removesFetched);
    return chosen;
  }

  protected fetchRows(uids: readonly number[], signal: AbortSignal | undefined): Promise<Row[]> {
    return this.run(async (session, isRepeat) => {
      const wanted = new Map(
        uids.flatMap((uid) => {
          const message = session.messages.get(uid);
          return message ? [[message.number, { uid, ...message }] as const] : [];
        }),
      );
      const rows: Row[] = [];
      for await (const [number, reply] of session.maildrop.headers([...wanted.keys()], signal)) {
        const message = wanted.get(number);
        if (!message) continue;
        // A message that the server cannot read still needs a row, if only to be deleted.
        const header = new Header(blockOrRetry(reply, session, isRepeat) ?? Buffer.alloc(0));
        const received = arrivalOf(header) ?? new Date(message.noticed);
        rows.push({ uid: message.uid, size: message.size, received, header });
      }
      return rows;
    }, signal);
  }

  protected fetch(uid: number, part: 'header' | 'all', signal?: AbortSignal): Promise<Buffer | null> {
    return this.run(async (session, isRepeat) => {
      const { maildrop, messages } = session;
      const number = messages.get(uid)?.number;
      if (number === undefined) return null;
      const reply = await (part === 'all' ? maildrop.retrieve(number) : maildrop.header(number));
      const block = blockOrRetry(reply, session, isRepeat);
      if (!block) throw maildrop.refusal('read the message', reply);
      return block;
    }, signal);
  }

  protected flagsOf(uid: number): readonly string[] {
    return (this.held.get(uid) ?? []).reduce(applyFlagChange, this.stored.get(uid) ?? []);
  }

  protected holdChange(uid: number, change: FlagChange): void {
    this.held.set(uid, [...(this.held.get(uid) ?? []), change]);
  }

  protected async saveChanges(signal: AbortSignal | undefined): Promise<void> {
    if (this.held.size > 0) await this.synchronize(signal);
  }

  /** Writes the changes that are held, and learns of those that others wrote. */
  private synchronize(signal: AbortSignal | undefined): Promise<void> {
    return this.saving.take(async () => {
      const saved = new Map(this.held);
      const ledger = await this.file.update(({ uidValidity, messages }) => {
        if (uidValidity !== this.uidValidity) return;
        for (const entry of messages)
          entry.flags = (saved.get(entry.uid) ?? []).reduce(applyFlagChange, entry.flags);
      }, signal);
      if (ledger.uidValidity !== this.uidValidity) this.goStale();
      this.announcingFlags(this.list, () => {
        this.remember(ledger);
        for (const [uid, changes] of saved) if (this.held.get(uid) === changes) this.held.delete(uid);
      });
    }, signal);
  }

  private remember({ messages }: Ledger): void {
    this.stored = new Map(messages.map(({ uid, flags }) => [uid, flags]));
  }

  private async run<Result>(
    work: Work<Pop3Session, Result>,
    signal: AbortSignal | undefined,
    isOutdated?: (session: Pop3Session) => boolean,
  ): Promise<Result> {
    this.throwIfUnusable(signal);
    const checked: Work<Pop3Session, Result> = (session, isRepeat) => {
      if (session.uidValidity !== this.uidValidity) this.goStale();
      return work(session, isRepeat);
    };
    return this.channel.run(checked, signal, isOutdated);
  }
}

/** One -ERR serves for a message removed elsewhere, a session timed out and a real fault. A new session tells which. */
function blockOrRetry(
  { status, block }: Reply,
  { connection }: Pop3Session,
  isRepeat: boolean,
): Buffer | null {
  if (!block && !isRepeat) throw connection.destroy(status);
  return block;
}

/** POP3 does not tell, but the last server to handle a message stamps the time at its top. */
function arrivalOf(header: Header): Date | undefined {
  const stamp = header.raw('received')?.split(';').at(-1);
  return (parseDate(stamp ?? '') ?? header.date())?.time;
}
