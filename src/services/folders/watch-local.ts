import { type FSWatcher, watch } from 'node:fs';
import { realpath } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { tryStat } from '../../store/local/files.js';
import { isLocalName } from '../../store/local/namespaces.js';
import type { MailboxName } from '../../store/mailbox-name.js';
import { isMaildir } from '../../store/maildir/layout.js';
import { locateFolder } from '../../store/maildir/tree.js';

/** A delivery is many writes. One look after them is enough, and a flood of mail gets a few looks a second. */
const SETTLE_MS = 300;

interface Target {
  readonly directory: string;
  /** The one name in it that matters, or null for every message there. */
  readonly file: string | null;
}

/** The folders that mail for this name can arrive in: for a `#move`, both ends. */
export function arrivalPoints(name: MailboxName): MailboxName[] {
  return name.move ? [name.move.source, name.move.destination] : [name];
}

/**
 * Calls `look` soon after a folder on this machine changes, and costs nothing in between. Where the system cannot
 * tell, as over NFS, nothing is called and the poll finds the mail. Gives the function that stops it.
 */
export function watchLocal(name: MailboxName, look: () => Promise<void>): () => void {
  const stopper = new AbortController();
  for (const point of arrivalPoints(name).filter(isLocalName)) {
    void new FolderWatch(point.path, look, stopper.signal).start();
  }
  return () => stopper.abort();
}

class FolderWatch {
  private watchers: FSWatcher[] = [];
  private targets: readonly Target[] = [];
  private lastSeen: string = '';
  private isDue: boolean = false;
  private isLooking: boolean = false;

  constructor(
    private readonly path: string,
    private readonly look: () => Promise<void>,
    private readonly signal: AbortSignal,
  ) {}

  async start(): Promise<void> {
    await this.aim();
    // Mail may have come between the opening of the folder and now.
    this.stir();
  }

  /** Done afresh at each change, since a folder that was missing may have come as a file or as a directory. */
  private async aim(): Promise<void> {
    const targets = await targetsAt(this.path).catch(() => []);
    if (JSON.stringify(targets) === JSON.stringify(this.targets)) return;
    for (const watcher of this.watchers) watcher.close();
    this.targets = targets;
    this.watchers = targets.flatMap(({ directory, file }) => {
      try {
        const watcher = watch(directory, { persistent: false, signal: this.signal }, (_, changed) => {
          if (changed === null || (file === null ? isMessageFile(changed) : changed === file)) this.stir();
        });
        return [watcher.on('error', () => watcher.close())];
      } catch {
        return [];
      }
    });
  }

  private stir(): void {
    this.isDue = true;
    if (this.isLooking) return;
    this.isLooking = true;
    setTimeout(() => void this.lookIfChanged(), SETTLE_MS).unref();
  }

  private async lookIfChanged(): Promise<void> {
    if (this.signal.aborted) return;
    this.isDue = false;
    await this.aim();
    // Reading a file can itself raise an event, which must not lead to reading it again.
    const state = (await Promise.all(this.targets.map(stateOf))).join();
    if (state !== this.lastSeen && !this.signal.aborted) await this.look();
    this.lastSeen = state;
    this.isLooking = false;
    if (this.isDue) this.stir();
  }
}

async function targetsAt(named: string): Promise<Target[]> {
  const path = await realpath(await locateFolder(named)).catch(() => named);
  // The directory above a file is watched, so that the file may be made or replaced.
  if (!(await tryStat(path))?.isDirectory()) return [{ directory: dirname(path), file: basename(path) }];
  const directories = (await isMaildir(path)) ? [join(path, 'new'), join(path, 'cur')] : [path];
  return directories.map((directory) => ({ directory, file: null }));
}

function isMessageFile(name: string): boolean {
  return !name.startsWith('.') && !name.includes('.lock');
}

async function stateOf({ directory, file }: Target): Promise<string> {
  const stats = await tryStat(join(directory, file ?? ''));
  return stats ? `${stats.ino} ${stats.size} ${stats.mtimeMs}` : 'missing';
}
