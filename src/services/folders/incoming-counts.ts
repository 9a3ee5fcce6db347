import type { Settings } from '../../config/settings.js';
import type { Folder, Store, Summary } from '../../store/contract.js';
import { hasFlag, SEEN } from '../../store/flags.js';
import type { MailboxName } from '../../store/mailbox-name.js';
import { search } from '../../store/query/search.js';
import type { Stores } from '../../store/stores.js';
import { withFolder } from '../../store/with-folder.js';
import { Emitter } from '../../system/emitter.js';
import { hasCode } from '../../system/errors.js';
import { IS_UNSEEN } from '../views/search-keys.js';
import type { FolderNames, NamedFolder } from './folder-names.js';
import { arrivalPoints, watchLocal } from './watch-local.js';

export type Arrival = {
  readonly type: 'new-mail';
  readonly label: string;
  readonly count: number;
  readonly latest: Summary;
};

interface Tally {
  readonly messages: number;
  readonly unseen: number;
  readonly uidNext: number;
}

const EMPTY: Tally = { messages: 0, unseen: 0, uidNext: 0 };

interface Watched {
  folder: NamedFolder;
  unseen: number | null;
  /** For each arrival point, as last seen while the folder was closed. */
  tallies: readonly Tally[];
  counting: Promise<void> | null;
  /** Asked for again while it was being counted. */
  isOutOfDate: boolean;
  readonly stop: () => void;
}

/** Keeps count of the unread mail in the incoming folders, in the background and each on its own. */
export class IncomingCounts {
  readonly news = new Emitter<Arrival | { readonly type: 'changed' }>();
  private readonly watched = new Map<string, Watched>();
  /** Whether each account is known to let us in. */
  private readonly admits = new Map<Store, boolean>();

  constructor(
    private readonly stores: Stores,
    private readonly names: FolderNames,
    private readonly settings: Settings,
    private readonly opened: (name: MailboxName) => Folder | undefined,
  ) {}

  get isOn(): boolean {
    return this.names.listsIncoming && this.settings.feature('enable-incoming-folders-checking');
  }

  /** Null while it is not known. */
  unseenIn({ name }: NamedFolder): number | null {
    return this.watched.get(name.text)?.unseen ?? null;
  }

  /** False for a folder that is counted only on request, because logging in would mean asking the user. */
  isCounted({ name }: NamedFolder): boolean {
    return this.isOn && arrivalPoints(name).every((point) => this.needsNoQuestion(point));
  }

  /** The user has got into this account, so its other folders can be counted too. */
  noteLogIn(name: MailboxName): void {
    for (const point of arrivalPoints(name)) this.admits.set(this.stores.of(point), true);
  }

  /** Never fails: a folder that cannot be reached has no count, and says why when it is opened. */
  async refresh(): Promise<void> {
    const folders = this.isOn ? this.names.incoming : [];
    for (const [key, { stop }] of this.watched) {
      if (folders.some(({ name }) => name.text === key)) continue;
      stop();
      this.watched.delete(key);
    }
    await Promise.all(folders.map((folder) => this.recount(this.watch(folder))));
  }

  /** Counts any folder while the user waits. */
  async countNow({ name }: NamedFolder, signal?: AbortSignal): Promise<number> {
    const { unseen } = await this.count(name, signal);
    this.noteLogIn(name);
    return unseen;
  }

  private watch(folder: NamedFolder): Watched {
    const { name } = folder;
    const isWanted = this.settings.number('mail-check-interval') > 0;
    const entry: Watched = this.watched.get(name.text) ?? {
      folder,
      unseen: null,
      tallies: [],
      counting: null,
      isOutOfDate: false,
      stop: isWanted ? watchLocal(name, () => this.recount(entry)) : (): void => undefined,
    };
    entry.folder = folder;
    this.watched.set(name.text, entry);
    return entry;
  }

  private recount(entry: Watched): Promise<void> {
    entry.isOutOfDate = true;
    const work = async (): Promise<void> => {
      while (entry.isOutOfDate) {
        entry.isOutOfDate = false;
        const before = entry.unseen;
        await this.update(entry).catch((error: unknown) => this.giveUp(entry, error));
        if (entry.unseen !== before) this.news.emit({ type: 'changed' });
      }
    };
    return (entry.counting ??= work().finally(() => (entry.counting = null)));
  }

  private async update(entry: Watched): Promise<void> {
    if (!this.isCounted(entry.folder)) return;
    const { name, label } = entry.folder;
    const earlier = entry.tallies;
    const { unseen, tallies } = await this.count(name);
    Object.assign(entry, { unseen, tallies });
    for (const [index, point] of arrivalPoints(name).entries()) {
      const count = arrivals(earlier[index], tallies[index]);
      // An open folder tells of its own new mail.
      const latest = count > 0 && !this.opened(name) ? await this.latestIn(point) : undefined;
      if (latest && !hasFlag(latest.flags, SEEN)) this.news.emit({ type: 'new-mail', label, count, latest });
    }
  }

  private giveUp(entry: Watched, error: unknown): void {
    entry.unseen = null;
    entry.isOutOfDate = false;
    // Offering a wrong password every few minutes could get the account locked.
    if (!hasCode(error, 'auth') && !hasCode(error, 'cancelled')) return;
    for (const point of arrivalPoints(entry.folder.name)) this.admits.set(this.stores.of(point), false);
  }

  private async count(
    name: MailboxName,
    signal?: AbortSignal,
  ): Promise<{ unseen: number; tallies: Tally[] }> {
    const open = this.opened(name);
    if (open) {
      const unseen = await search(open, IS_UNSEEN, signal);
      return { unseen: unseen.length, tallies: [] };
    }
    const tallies = await Promise.all(arrivalPoints(name).map((point) => this.tally(point, signal)));
    return { unseen: tallies.reduce((sum, { unseen }) => sum + unseen, 0), tallies };
  }

  private async tally(name: MailboxName, signal: AbortSignal | undefined): Promise<Tally> {
    try {
      return await this.stores.of(name).status(name, signal);
    } catch (error) {
      // The first delivery makes the file.
      if (hasCode(error, 'not-found') && !name.server) return EMPTY;
      throw error;
    }
  }

  private latestIn(name: MailboxName): Promise<Summary | undefined> {
    return withFolder(this.stores, name, { readOnly: true }, async (folder) => {
      const [latest] = await folder.summaries(Array.from((await folder.uids()).slice(-1)));
      return latest;
    });
  }

  private needsNoQuestion(name: MailboxName): boolean {
    const { server } = name;
    if (!server) return true;
    const isOpenToAll = server.anonymous || (server.service === 'nntp' && !server.user);
    return (
      this.admits.get(this.stores.of(name)) ?? (isOpenToAll || this.settings.text('password-command') !== '')
    );
  }
}

/** More unread mail is not new mail if it was only marked unread elsewhere. */
function arrivals(before: Tally | undefined, after: Tally | undefined): number {
  if (!before || !after) return 0;
  const added = Math.max(after.messages - before.messages, before.uidNext && after.uidNext - before.uidNext);
  return Math.min(added, Math.max(1, after.unseen - before.unseen));
}
