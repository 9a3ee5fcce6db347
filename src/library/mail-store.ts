import type * as contract from '../store/contract.js';
import { BUILT_IN_DRIVERS } from '../store/drivers.js';
import { DELETED } from '../store/flags.js';
import type { MailboxName } from '../store/mailbox-name.js';
import { Stores } from '../store/stores.js';
import { requireWritable } from '../store/transfer.js';
import { withFolder } from '../store/with-folder.js';
import { MailError } from '../system/errors.js';
import { counted } from '../text/plural.js';
import { type Bytes, checkedDate, checkedFlags, toBuffer } from './arguments.js';
import { adaptDriver } from './custom-store.js';
import { driverContext } from './driver-context.js';
import type { Folder } from './folder.js';
import type { FolderEntry, FolderNode } from './folder-entry.js';
import { contains, holdsMail, nest } from './listing.js';
import { listedName, resolveName } from './names.js';
import { OpenFolder } from './open-folder.js';
import type { Cancellable, MailStoreOptions } from './options.js';

export interface NewMessage {
  readonly content: Bytes;
  readonly flags?: readonly string[];
  /** The arrival time. Default: now. */
  readonly received?: Date;
}

interface ListOptions extends Cancellable {
  readonly subscribedOnly?: boolean;
  /** Only the folders in which some message has this text. */
  readonly containing?: string;
}

interface FolderStatus {
  readonly messages: number;
  readonly unseen: number;
  readonly recent: number;
  readonly uidNext: number;
  readonly uidValidity: number;
}

/** Folders of every kind, by name. It connects when first used, and the folders of one account share connections. */
export class MailStore {
  private readonly stores: Stores;
  private readonly lifetime = new AbortController();

  constructor(private readonly options: MailStoreOptions = {}) {
    const own = (options.drivers ?? []).map(adaptDriver);
    this.stores = new Stores([...own, ...BUILT_IN_DRIVERS], driverContext(options));
  }

  /** Connects and logs in without opening a folder, which shows whether the settings work. */
  async connect(server: string, { signal }: Cancellable = {}): Promise<void> {
    const { name, store } = this.find(server);
    if (!name.server)
      throw new MailError('usage', `${server} is not a server: write {host[:port][/flag...]}`);
    // A POP3 server's one folder is listed without asking it.
    if (name.server.service === 'pop3') await store.status(name, signal);
    else await store.list(name, {}, signal);
  }

  /** `*` matches anything, and `%` anything within one level. */
  async list(
    pattern: string,
    { subscribedOnly, containing, signal }: ListOptions = {},
  ): Promise<FolderEntry[]> {
    const { name: wanted, store } = this.find(pattern);
    const entries: FolderEntry[] = [];
    for (const { path, delimiter, attributes } of await store.list(wanted, { subscribedOnly }, signal)) {
      const name = listedName(wanted, path);
      if (name === null) continue;
      const isWanted =
        containing === undefined ||
        (holdsMail({ attributes }) &&
          (await contains(this.stores, this.find(name).name, containing, signal)));
      if (isWanted) entries.push({ name, delimiter, attributes });
    }
    return entries;
  }

  /** As `list`, with each folder among the children of the one above it. */
  async tree(pattern: string, options?: ListOptions): Promise<FolderNode[]> {
    return nest(await this.list(pattern, options));
  }

  async status(folder: string, { signal }: Cancellable = {}): Promise<FolderStatus> {
    const { name, store } = this.find(folder);
    const { messages, unseen, recent, uidNext, uidValidity } = await store.status(name, signal);
    return { messages, unseen, recent, uidNext, uidValidity };
  }

  /** Makes missing parents too. A `directory` holds folders instead of messages. */
  async create(
    folder: string,
    { directory, signal }: Cancellable & { directory?: boolean } = {},
  ): Promise<void> {
    const { name, store } = this.find(folder);
    await store.create(name, { directory }, signal);
  }

  async rename(folder: string, newName: string, { signal }: Cancellable = {}): Promise<void> {
    const [from, to] = [this.find(folder), this.find(newName)];
    if (from.store !== to.store) {
      throw new MailError('usage', `Cannot rename ${folder} to ${newName}: they are in different accounts`);
    }
    await from.store.rename(from.name, to.name, signal);
  }

  /** Keeps the last level of the folder's name, and gives its new full name. `{server}` is the top level. */
  async moveUnder(folder: string, parent: string, { signal }: Cancellable = {}): Promise<string> {
    const entry = await this.entryOf(folder, signal);
    if (!entry) throw new MailError('not-found', `Cannot move ${folder}: no such folder`);
    const { path, delimiter } = entry;
    if (!delimiter)
      throw new MailError('unsupported', `Cannot move ${folder}: its account has only one level`);
    const { server, path: parentPath } = this.find(parent).name;
    const isTop = server !== null && !parent.endsWith(parentPath);
    const level = path.split(delimiter).findLast((each) => each !== '') ?? '';
    const newName = parent + (isTop || parent.endsWith(delimiter) ? '' : delimiter) + level;
    await this.rename(folder, newName, { signal });
    return newName;
  }

  /** Removes every message for good, and gives how many there were. */
  async empty(folder: string, { signal }: Cancellable = {}): Promise<number> {
    const removeAll = async (open: contract.Folder): Promise<number> => {
      requireWritable(open);
      const uids = Array.from(await open.uids(signal));
      await open.changeFlags(uids, { add: [DELETED] }, signal);
      return (await open.expunge(uids, signal)).length;
    };
    return withFolder(this.stores, this.find(folder).name, {}, removeAll, signal);
  }

  /** A folder with mail in it is refused, unless `force` is given. */
  async remove(folder: string, { force, signal }: Cancellable & { force?: boolean } = {}): Promise<void> {
    const { name, store } = this.find(folder);
    const entry = force ? undefined : await this.entryOf(folder, signal);
    if (!force && (!entry || holdsMail(entry))) {
      const refuseIfUsed = async (open: contract.Folder): Promise<void> => {
        const { length } = await open.uids(signal);
        const reason = length > 0 ? `it has ${counted(length, 'message')}` : open.damage;
        if (reason) throw new MailError('refused', `Not removing ${folder} without force: ${reason}`);
      };
      await withFolder(this.stores, name, { readOnly: true }, refuseIfUsed, signal);
    }
    await store.remove(name, signal);
  }

  async subscribe(folder: string, { signal }: Cancellable = {}): Promise<void> {
    const { name, store } = this.find(folder);
    await store.setSubscribed(name, true, signal);
  }

  async unsubscribe(folder: string, { signal }: Cancellable = {}): Promise<void> {
    const { name, store } = this.find(folder);
    await store.setSubscribed(name, false, signal);
  }

  /** The messages are safely stored when this resolves. Gives each one's UID, or null where the store cannot tell. */
  async append(
    folder: string,
    messages: NewMessage | Iterable<NewMessage> | AsyncIterable<NewMessage>,
    { signal }: Cancellable = {},
  ): Promise<(number | null)[]> {
    const { name, store } = this.find(folder);
    if (typeof messages === 'string' || messages instanceof Uint8Array) {
      throw new MailError('usage', 'A message to append is given as { content }');
    }
    const all = 'content' in messages ? [messages] : messages;
    async function* checked(): AsyncIterable<contract.NewMessage> {
      for await (const { content, flags = [], received } of all) {
        yield {
          content: toBuffer(content),
          flags: checkedFlags(flags),
          received: received && checkedDate(received),
        };
      }
    }
    return store.append(name, checked(), signal);
  }

  /** Falls back to read-only when the folder cannot be written. */
  async open(
    folder: string,
    { readOnly, signal }: Cancellable & { readOnly?: boolean } = {},
  ): Promise<Folder> {
    const { name, store } = this.find(folder);
    return new OpenFolder(await store.open(name, { readOnly }, signal), {
      stores: this.stores,
      resolve: (text) => this.find(text).name,
      lifetime: this.lifetime.signal,
    });
  }

  /** Saves and closes every folder, and logs out. Never expunges. */
  async close(): Promise<void> {
    this.lifetime.abort();
    await this.stores.close();
  }

  private find(text: string): { name: MailboxName; store: contract.Store } {
    if (this.lifetime.signal.aborted) throw new MailError('closed', 'The mail store has been closed');
    const name = resolveName(text, this.options);
    return { name, store: this.stores.of(name) };
  }

  /** A name may have a wildcard in it, and then lists other folders too. */
  private async entryOf(folder: string, signal?: AbortSignal): Promise<contract.FolderEntry | undefined> {
    const { name, store } = this.find(folder);
    return (await store.list(name, {}, signal)).find(({ path }) => path === name.path);
  }
}
