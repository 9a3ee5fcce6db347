import type { NewMessage } from '../../store/contract.js';
import { DELETED } from '../../store/flags.js';
import { type MailboxName, parseMailboxName } from '../../store/mailbox-name.js';
import type { MessageRef } from '../../store/message-ref.js';
import type { Stores } from '../../store/stores.js';
import { fetchWhole } from '../../store/transfer.js';
import { hasCode } from '../../system/errors.js';
import type { Collection } from './folder-names.js';

/** One line of a collection's listing. A name that holds both mail and folders gives two. */
export interface ListedName {
  /** Within the collection. A directory's ends in the delimiter. */
  readonly label: string;
  readonly isDirectory: boolean;
}

/** Finding folders and putting messages in them. */
export class Filing {
  constructor(private readonly stores: Stores) {}

  /** One level of a collection; `directory` is empty or ends in the delimiter. */
  async list(collection: Collection, directory: string, signal?: AbortSignal): Promise<ListedName[]> {
    const pattern = parseMailboxName(`${collection.prefix}${directory}%${collection.suffix}`);
    const prefixLength = pattern.path.length - `${directory}%${collection.suffix}`.length;
    const entries = await this.stores.of(pattern).list(pattern, {}, signal);
    const names = entries.flatMap(({ path, delimiter, attributes }) => {
      const label = path.slice(prefixLength, path.length - collection.suffix.length);
      if (label.length <= directory.length) return [];
      const holdsMail = !attributes.includes('\\Noselect') && !attributes.includes('\\NonExistent');
      const holdsFolders = delimiter !== null && (!holdsMail || attributes.includes('\\HasChildren'));
      return [
        ...(holdsMail ? [{ label, isDirectory: false }] : []),
        ...(holdsFolders ? [{ label: label + delimiter, isDirectory: true }] : []),
      ];
    });
    return names.sort((one, other) => (one.label.toLowerCase() < other.label.toLowerCase() ? -1 : 1));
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
