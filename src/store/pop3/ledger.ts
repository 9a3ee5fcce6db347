// What POP3 cannot keep: a UID and flags for each message of one account.
import { createHash, randomInt } from 'node:crypto';
import { mkdir, readFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import type { Server } from '../../auth/server.js';
import { PRIVATE_DIRECTORY, replaceFile } from '../../system/durable-write.js';
import { explain, MailError } from '../../system/errors.js';
import { decodeTextFile } from '../../text/decode-file.js';
import type { DriverContext } from '../contract.js';
import { unlessMissing } from '../local/files.js';
import { withLockFile } from '../../system/locks/with-lock-file.js';

const VERSION = 1;
/** Moving between these two ports is a change of security, not of mailbox. */
const USUAL_PORTS: readonly number[] = [110, 995];
const MAX_UID_VALIDITY = 2 ** 31;
/** Enough of a hash to tell one user's accounts apart. */
const NAME_DIGITS = 16;

export interface Entry {
  readonly uid: number;
  /** What the server knows the message by. */
  readonly id: string;
  /** When it was first listed, in milliseconds since 1970. */
  readonly noticed: number;
  flags: readonly string[];
}

export interface Ledger {
  readonly uidValidity: number;
  uidNext: number;
  /** By ascending UID. */
  messages: Entry[];
}

export class LedgerFile {
  readonly path: string;
  /** Why nothing can be saved, once that is so. */
  problem: string | null = null;
  private inMemory: Ledger | null = null;

  constructor(
    { host, port }: Server,
    user: string,
    private readonly context: DriverContext,
  ) {
    const account = JSON.stringify([host.toLowerCase(), USUAL_PORTS.includes(port) ? null : port, user]);
    const name = createHash('sha256').update(account).digest('hex').slice(0, NAME_DIGITS);
    this.path = join(context.directories.state, 'pop3', `${name}.json`);
  }

  /** Lets `change` alter what the file holds now, under a lock, so that two programs lose nothing. */
  async update(change: (ledger: Ledger) => void, signal: AbortSignal | undefined): Promise<Ledger> {
    if (this.inMemory) {
      change(this.inMemory);
      return this.inMemory;
    }
    try {
      await mkdir(dirname(this.path), { recursive: true, mode: PRIVATE_DIRECTORY });
      return await withLockFile(this.path, { waitMs: this.context.timeoutMs, signal }, async () => {
        const stored = await unlessMissing(readFile(this.path));
        const before = stored && decodeTextFile(stored);
        const ledger = before === null ? newLedger() : this.parse(before);
        change(ledger);
        const after = `${JSON.stringify({ version: VERSION, ...ledger })}\n`;
        if (after !== before) await replaceFile(this.path, after);
        return ledger;
      });
    } catch (error) {
      throw explain(error, `Cannot write ${this.path}`);
    }
  }

  /** Goes on without the file. UIDs that are not recorded could be given again, so they get their own validity. */
  detach(problem: string): void {
    this.problem = problem;
    this.inMemory = newLedger();
  }

  private parse(text: string): Ledger {
    const { version, uidValidity, uidNext, messages } = parseObject(text);
    if (typeof version === 'number' && version > VERSION) {
      throw new MailError('format', `${this.path} was written by a newer Pinyon`);
    }
    if (isUid(uidValidity) && isUid(uidNext) && Array.isArray(messages)) {
      const entries = messages.filter(isEntry);
      const isAscending = entries.every(({ uid }, index) => uid < (entries[index + 1]?.uid ?? uidNext));
      if (entries.length === messages.length && isAscending)
        return { uidValidity, uidNext, messages: entries };
    }
    this.context.log?.(`${this.path} is damaged, so the messages are numbered afresh and have no flags`);
    return newLedger();
  }
}

/**
 * Gives the entry for each of `ids`, adding those that are new and dropping those that have gone. `listedAt` is
 * when the server was asked: an entry made since then comes from another program's newer list.
 */
export function reconcile(ledger: Ledger, ids: readonly string[], listedAt: number): Entry[] {
  const counts = new Map<string, number>();
  for (const id of ids) counts.set(id, (counts.get(id) ?? 0) + 1);
  const known = new Map<string, Entry[]>();
  for (const entry of ledger.messages) known.set(entry.id, [...(known.get(entry.id) ?? []), entry]);
  // Copies may share an id. If one has gone there is no telling which, and its twin must not inherit \Deleted.
  for (const [id, twins] of known) if (twins.length > (counts.get(id) ?? 0)) known.delete(id);

  const noticed = Date.now();
  const entries = ids.map(
    (id) => known.get(id)?.shift() ?? { uid: ledger.uidNext++, id, noticed, flags: [] },
  );
  const newer = ledger.messages.filter((entry) => entry.noticed > listedAt && !counts.has(entry.id));
  ledger.messages = [...entries, ...newer].sort((a, b) => a.uid - b.uid);
  return entries;
}

/** Random, since a clock could give the same value to a file that is lost and made again within a second. */
function newLedger(): Ledger {
  return { uidValidity: randomInt(1, MAX_UID_VALIDITY), uidNext: 1, messages: [] };
}

function parseObject(text: string): Record<string, unknown> {
  try {
    return { ...(JSON.parse(text) as object) };
  } catch {
    return {};
  }
}

function isUid(value: unknown): value is number {
  return typeof value === 'number' && Number.isInteger(value) && value > 0;
}

function isEntry(value: unknown): value is Entry {
  const { uid, id, noticed, flags } = { ...(value as Record<string, unknown>) };
  const hasFlags = Array.isArray(flags) && flags.every((flag) => typeof flag === 'string');
  return isUid(uid) && typeof id === 'string' && typeof noticed === 'number' && hasFlags;
}
