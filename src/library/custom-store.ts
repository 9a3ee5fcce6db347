import type * as contract from '../store/contract.js';
import { hasFlag, RECENT, SEEN } from '../store/flags.js';
import { FolderPattern } from '../store/local/pattern.js';
import type { MailboxName } from '../store/mailbox-name.js';
import { attempting, MailError, throwIfCancelled } from '../system/errors.js';
import { CustomFolder, unsupported } from './custom-folder.js';
import type { Driver, DriverFolder } from './driver.js';

/** An application's driver behind the full contract. */
export function adaptDriver(driver: Driver, index: number): contract.Driver {
  return {
    name: `custom-${index}`,
    storeKey: ({ text }) => (driver.accepts(text) ? '' : null),
    createStore: () => new CustomStore(driver),
  };
}

class CustomStore implements contract.Store {
  private readonly folders = new Set<CustomFolder>();

  constructor(private readonly driver: Driver) {}

  list(
    { text }: MailboxName,
    options?: contract.ListOptions,
    signal?: AbortSignal,
  ): Promise<contract.FolderEntry[]> {
    return attempting(`Cannot list ${text}`, signal, async (attempt) => {
      if (options?.subscribedOnly || (!this.driver.list && /[*%]/.test(text))) throw unsupported(attempt);
      const names = new Set(await this.driver.list?.());
      const parents = new Set(
        [...names].flatMap((name) => Array.from(name.matchAll(/\//g), ({ index }) => name.slice(0, index))),
      );
      const pattern = new FolderPattern(text);
      return [...new Set([...names, ...parents])]
        .filter((path) => pattern.matches(path))
        .sort()
        .map((path) => ({
          path,
          delimiter: '/',
          attributes: [
            ...(names.has(path) ? [] : ['\\Noselect']),
            parents.has(path) ? '\\HasChildren' : '\\HasNoChildren',
          ],
        }));
    });
  }

  status({ text }: MailboxName, signal?: AbortSignal): Promise<contract.FolderStatus> {
    return attempting(`Cannot check ${text}`, signal, (attempt) =>
      this.using(text, attempt, async (source) => {
        const messages = Array.from(await source.messages());
        const count = (flag: string): number =>
          messages.filter(({ flags = [] }) => hasFlag(flags, flag)).length;
        return {
          messages: messages.length,
          unseen: messages.length - count(SEEN),
          recent: count(RECENT),
          uidNext: source.uidNext ?? messages.reduce((highest, { uid }) => Math.max(highest, uid), 0) + 1,
          uidValidity: source.uidValidity ?? 1,
        };
      }),
    );
  }

  create({ text }: MailboxName, options?: contract.CreateOptions, signal?: AbortSignal): Promise<void> {
    return attempting(`Cannot create ${text}`, signal, async (attempt) => {
      if (!this.driver.create || options?.directory) throw unsupported(attempt);
      await this.requireFree(text, attempt);
      await this.driver.create(text);
    });
  }

  rename({ text }: MailboxName, to: MailboxName, signal?: AbortSignal): Promise<void> {
    return attempting(`Cannot rename ${text} to ${to.text}`, signal, async (attempt) => {
      if (!this.driver.rename) throw unsupported(attempt);
      await this.using(text, attempt, () => this.requireFree(to.text, attempt));
      await this.driver.rename(text, to.text);
    });
  }

  remove({ text }: MailboxName, signal?: AbortSignal): Promise<void> {
    return attempting(`Cannot remove ${text}`, signal, async (attempt) => {
      if (!this.driver.remove) throw unsupported(attempt);
      await (await this.find(text, attempt)).close?.();
      await this.driver.remove(text);
    });
  }

  setSubscribed({ text }: MailboxName): Promise<void> {
    return Promise.reject(unsupported(`Cannot change the subscription to ${text}`));
  }

  open(name: MailboxName, options?: contract.OpenOptions, signal?: AbortSignal): Promise<contract.Folder> {
    return attempting(`Cannot open ${name.text}`, signal, async (attempt) => {
      const source = await this.find(name.text, attempt);
      const folder = new CustomFolder(name, source, options?.readOnly ?? false, () =>
        this.folders.delete(folder),
      );
      this.folders.add(folder);
      await folder.check(signal).catch(async (error: unknown) => {
        await folder.close();
        throw error;
      });
      return folder;
    });
  }

  append(
    { text }: MailboxName,
    messages: Iterable<contract.NewMessage> | AsyncIterable<contract.NewMessage>,
    signal?: AbortSignal,
  ): Promise<number[]> {
    return attempting(`Cannot save to ${text}`, signal, (attempt) =>
      this.using(text, attempt, async (source) => {
        if (!source.append) throw unsupported(attempt);
        const uids: number[] = [];
        for await (const { content, flags = [], received = new Date() } of messages) {
          throwIfCancelled(signal);
          uids.push(await source.append({ content, flags: [...flags], received }));
        }
        // The mail is stored by now, so trouble with an open folder is left for its next call to report.
        const open = [...this.folders].filter(({ name }) => name.text === text);
        await Promise.allSettled(open.map((folder) => folder.check()));
        return uids;
      }),
    );
  }

  async close(): Promise<void> {
    const results = await Promise.allSettled(Array.from(this.folders, (folder) => folder.close()));
    const failure = results.find((result) => result.status === 'rejected');
    if (failure) throw failure.reason;
  }

  private async find(name: string, attempt: string): Promise<DriverFolder> {
    const source = await this.driver.open(name);
    if (source) return source;
    throw new MailError('not-found', `${attempt}: no such folder`);
  }

  private async using<Result>(
    name: string,
    attempt: string,
    job: (source: DriverFolder) => Promise<Result>,
  ): Promise<Result> {
    const source = await this.find(name, attempt);
    try {
      return await job(source);
    } finally {
      await source.close?.();
    }
  }

  private async requireFree(name: string, attempt: string): Promise<void> {
    const source = await this.driver.open(name);
    if (!source) return;
    await source.close?.();
    throw new MailError('exists', `${attempt}: it already exists`);
  }
}
