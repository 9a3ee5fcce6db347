import type { Folder, FolderEntry, ListOptions, NewMessage } from '../../store/contract.js';
import { DELETED } from '../../store/flags.js';
import { type MailboxName, parseMailboxName } from '../../store/mailbox-name.js';
import type { MessageRef } from '../../store/message-ref.js';
import type { Stores } from '../../store/stores.js';
import { fetchWhole } from '../../store/transfer.js';
import { withFolder } from '../../store/with-folder.js';
import { hasCode, MailError } from '../../system/errors.js';
import type { Collection, FolderNames, NamedFolder } from './folder-names.js';

/** One line of a collection's listing. A name that holds both mail and folders gives two. */
export interface ListedName {
  /** Within the collection. A directory's ends in the delimiter. */
  readonly label: string;
  readonly isDirectory: boolean;
}

export interface FoundName extends FolderEntry {
  readonly folder: NamedFolder;
}

/** Finding folders and putting messages in them. */
export class Filing {
  constructor(
    private readonly stores: Stores,
    private readonly names: FolderNames,
  ) {}

  /** The names in a collection that match a pattern, in alphabetical order. */
  async find(
    collection: Collection,
    pattern: string,
    options: ListOptions,
    signal?: AbortSignal,
  ): Promise<FoundName[]> {
    const ending = pattern + collection.suffix;
    const name = parseMailboxName(collection.prefix + ending);
    const prefixLength = name.path.length - ending.length;
    const entries = await this.stores.of(name).list(name, options, signal);
    return entries
      .map((entry) => ({
        ...entry,
        label: entry.path.slice(prefixLength, entry.path.length - collection.suffix.length),
      }))
      .filter(({ label }) => label !== '')
      .sort((one, other) => (one.label.toLowerCase() < other.label.toLowerCase() ? -1 : 1))
      .map(({ label, ...entry }) => ({ ...entry, folder: this.names.inCollection(label, collection) }));
  }

  /** One level of a collection; `directory` is empty or ends in the delimiter. */
  async list(collection: Collection, directory: string, signal?: AbortSignal): Promise<ListedName[]> {
    const found = await this.find(collection, `${directory}%`, {}, signal);
    return found.flatMap(({ folder: { label }, delimiter, attributes }) => {
      if (label.length <= directory.length) return [];
      const holdsMail = !attributes.includes('\\Noselect') && !attributes.includes('\\NonExistent');
      const holdsFolders = delimiter !== null && (!holdsMail || attributes.includes('\\HasChildren'));
      return [
        ...(holdsMail ? [{ label, isDirectory: false }] : []),
        ...(holdsFolders ? [{ label: label + delimiter, isDirectory: true }] : []),
      ];
    });
  }

  /** What removing a folder would lose. A damaged one may hold more than can be counted. */
  async holdings(
    name: MailboxName,
    signal?: AbortSignal,
  ): Promise<{ messages: number; damage: string | null }> {
    const [entry] = await this.stores.of(name).list(name, {}, signal);
    if (entry?.path === name.path && entry.attributes.includes('\\Noselect'))
      return { messages: 0, damage: null };
    const count = async (folder: Folder): ReturnType<Filing['holdings']> => ({
      messages: (await folder.uids(signal)).length,
      damage: folder.damage ?? null,
    });
    return withFolder(this.stores, name, { readOnly: true }, count, signal);
  }

  async rename(name: MailboxName, to: MailboxName, signal?: AbortSignal): Promise<void> {
    const store = this.stores.of(name);
    if (store === this.stores.of(to)) return store.rename(name, to, signal);
    throw new MailError(
      'usage',
      `Cannot rename ${name.text} to ${to.text}: they are in different accounts, so move the mail instead`,
    );
  }

  async create(name: MailboxName, signal?: AbortSignal): Promise<void> {
    await this.stores.of(name).create(name, {}, signal);
  }

  /** For folders that are ours to make, such as sent-mail. */
  async appendCreating(name: MailboxName, message: NewMessage, signal?: AbortSignal): Promise<void> {
    const store = this.stores.of(name);
    try {
      await store.append(name, [message], signal);
    } catch (error) {
      if (!hasCode(error, 'not-found')) throw error;
      await store.create(name, {}, signal).catch((failure: unknown) => {
        if (!hasCode(failure, 'exists')) throw failure;
      });
      await store.append(name, [message], signal);
    }
  }

  /**
   * Pine's Save. The copy is never marked deleted, or the next expunge there would remove it.
   * Resolves to false, having done nothing, when the folder does not exist.
   */
  async save({ folder, uid }: MessageRef, destination: MailboxName, signal?: AbortSignal): Promise<boolean> {
    const message = await fetchWhole(folder, uid, signal);
    const copy = { ...message, flags: message.flags?.filter((flag) => flag !== DELETED) };
    try {
      await this.stores.of(destination).append(destination, [copy], signal);
      return true;
    } catch (error) {
      if (hasCode(error, 'not-found')) return false;
      throw error;
    }
  }
}
