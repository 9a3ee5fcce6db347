import { systemLogin } from '../../system/user-directories.js';
import { hasCode } from '../../system/errors.js';
import type {
  CreateOptions,
  DriverContext,
  Folder,
  FolderEntry,
  FolderStatus,
  ListOptions,
  NewMessage,
  OpenOptions,
  Store,
} from '../contract.js';
import type { MailboxName } from '../mailbox-name.js';
import type { Stores } from '../stores.js';
import { Mover } from './mover.js';
import { expandInbox, isSystemInbox, systemMailbox } from './system-inbox.js';

/** For names that stand for another folder: `#move` and the local INBOX. All but opening is simply passed on. */
export class MoveStore implements Store {
  private readonly openFolders = new Set<Folder>();

  constructor(
    private readonly stores: Stores,
    private readonly context: DriverContext,
  ) {}

  static handles(name: MailboxName): boolean {
    return name.move !== undefined || isSystemInbox(name);
  }

  list(pattern: MailboxName, options?: ListOptions, signal?: AbortSignal): Promise<FolderEntry[]> {
    return this.passOn(pattern, (store, real) => store.list(real, options, signal));
  }

  status(name: MailboxName, signal?: AbortSignal): Promise<FolderStatus> {
    return this.passOn(name, (store, real) => store.status(real, signal));
  }

  create(name: MailboxName, options?: CreateOptions, signal?: AbortSignal): Promise<void> {
    return this.passOn(name, (store, real) => store.create(real, options, signal));
  }

  rename(name: MailboxName, to: MailboxName, signal?: AbortSignal): Promise<void> {
    return this.passOn(name, (store, real) => store.rename(real, to, signal));
  }

  remove(name: MailboxName, signal?: AbortSignal): Promise<void> {
    return this.passOn(name, (store, real) => store.remove(real, signal));
  }

  setSubscribed(name: MailboxName, subscribed: boolean, signal?: AbortSignal): Promise<void> {
    return this.passOn(name, (store, real) => store.setSubscribed(real, subscribed, signal));
  }

  append(
    name: MailboxName,
    messages: Iterable<NewMessage> | AsyncIterable<NewMessage>,
    signal?: AbortSignal,
  ): Promise<(number | null)[]> {
    return this.passOn(name, (store, real) => store.append(real, messages, signal));
  }

  async open(name: MailboxName, options: OpenOptions = {}, signal?: AbortSignal): Promise<Folder> {
    const move = options.readOnly ? undefined : this.expand(name).move;
    const folder = await this.passOn(name, async (store, real) => {
      const open = (): Promise<Folder> => store.open(real, options, signal);
      return open().catch(async (error: unknown) => {
        if (!move || !hasCode(error, 'not-found')) throw error;
        await store.create(real, {}, signal);
        return open();
      });
    });
    if (!move) return folder;
    this.attach(folder, move);
    await folder.check(signal).catch(async (error: unknown) => {
      await folder.close();
      throw error;
    });
    return folder;
  }

  async close(): Promise<void> {
    const results = await Promise.allSettled(Array.from(this.openFolders, (folder) => folder.close()));
    const failure = results.find((result) => result.status === 'rejected');
    if (failure) throw failure.reason;
  }

  private attach(folder: Folder, move: NonNullable<MailboxName['move']>): void {
    const check = folder.check.bind(folder);
    const close = folder.close.bind(folder);
    const mover = new Mover(this.stores, this.context, move, folder, check);
    folder.check = async (signal) => {
      // First, so that nothing is moved for a folder that is closed or stale.
      await check(signal);
      await mover.moveIn(signal);
      await check(signal);
    };
    folder.close = async () => {
      await mover.stop();
      await close();
      this.openFolders.delete(folder);
    };
    this.openFolders.add(folder);
  }

  private async passOn<Result>(
    name: MailboxName,
    work: (store: Store, real: MailboxName) => Promise<Result>,
  ): Promise<Result> {
    const expanded = this.expand(name);
    const real = expanded.move?.destination ?? expanded;
    return work(this.stores.of(real), real);
  }

  private expand(name: MailboxName): MailboxName {
    return expandInbox(
      name,
      this.context.directories.home,
      systemMailbox(process.env, systemLogin(process.env)),
    );
  }
}
