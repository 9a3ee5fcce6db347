import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { parseCollection, splitLabel } from '../../config/collections.js';
import type { Settings } from '../../config/settings.js';
import { type MailboxName, parseMailboxName } from '../../store/mailbox-name.js';
import { MailError } from '../../system/errors.js';
import { type Environment, resolveFromHome } from '../../system/user-directories.js';

export const INBOX = 'INBOX';

/** A place for folders: a folder's full name is the prefix, its short name and the suffix. */
export interface Collection {
  readonly label: string;
  readonly prefix: string;
  readonly suffix: string;
}

/** A folder under the name that the user knows it by. */
export interface NamedFolder {
  readonly label: string;
  /** Null for the inbox, an incoming folder, or a folder named in full. */
  readonly collection: Collection | null;
  readonly name: MailboxName;
}

/** Turns what a user types into a folder, by Pine's rules. */
export class FolderNames {
  readonly collections: readonly [Collection, ...Collection[]];

  constructor(
    private readonly settings: Settings,
    private readonly home: string,
    private readonly systemMailbox: string,
  ) {
    const [first = parseCollection('mail/[]'), ...rest] = settings
      .list('folder-collections')
      .map(parseCollection);
    this.collections = [first, ...rest];
  }

  get inbox(): NamedFolder {
    const path = this.settings.text('inbox-path');
    const isSystem = path === '' || path.toUpperCase() === INBOX;
    return this.named(INBOX, null, isSystem ? this.systemMailbox : path);
  }

  /** The inbox, then the `incoming-folders`. */
  get incoming(): NamedFolder[] {
    const others = this.settings.list('incoming-folders').map(splitLabel);
    return [this.inbox, ...others.map(({ label, value }) => this.named(label ?? value, null, value))];
  }

  /** True for someone who has never used Pine here: no pinerc, no inbox and no folders. */
  get hasNoMail(): boolean {
    if (this.settings.pinercExists) return false;
    const places = [this.inbox.name, this.resolve('.').name];
    return places.every((name) => name.server === null && !existsSync(name.path));
  }

  resolve(typed: string, collection: Collection = this.collections[0]): NamedFolder {
    if (typed.toUpperCase() === INBOX) return this.inbox;
    if (/^[/~{#]/.test(typed)) return this.named(typed, null, typed);
    return this.inCollection(typed, collection);
  }

  /** As `resolve`, but an incoming folder's label counts too, as it does when opening a folder. */
  resolveToOpen(typed: string, collection?: Collection): NamedFolder {
    return this.incoming.find(({ label }) => label === typed) ?? this.resolve(typed, collection);
  }

  /** On the command line `./x` starts at the working directory, and collections have numbers from 1. */
  resolveArgument(typed: string, collectionNumber: number | undefined): NamedFolder {
    if (/^\.\.?\//.test(typed)) return this.named(typed, null, resolve(typed));
    if (collectionNumber === undefined) return this.resolveToOpen(typed);
    const collection = this.collections[collectionNumber - 1];
    if (collection) return this.resolve(typed, collection);
    const count = this.collections.length;
    throw new MailError(
      'usage',
      `There is no collection ${collectionNumber}: folder-collections has ${count}`,
    );
  }

  inCollection(label: string, collection: Collection): NamedFolder {
    return this.named(label, collection, collection.prefix + label + collection.suffix);
  }

  isInbox(folder: NamedFolder): boolean {
    return isSameFolder(folder.name, this.inbox.name);
  }

  private named(label: string, collection: Collection | null, fullName: string): NamedFolder {
    const name = parseMailboxName(fullName);
    if (name.server) return { label, collection, name };
    const path = resolveFromHome(name.path, this.home);
    const text = name.format ? `#driver.${name.format}/${path}` : path;
    return { label, collection, name: { ...name, text, path } };
  }
}

export function isSameFolder(one: MailboxName, other: MailboxName): boolean {
  const key = ({ server, path }: MailboxName): string =>
    server
      ? JSON.stringify([server.host.toLowerCase(), server.port, server.user, path.replace(/^inbox$/i, INBOX)])
      : path;
  return key(one) === key(other);
}

export function systemMailbox(environment: Environment, login: string): string {
  if (environment.MAIL) return resolve(environment.MAIL);
  const oldSpool = `/usr/spool/mail/${login}`;
  return existsSync(oldSpool) ? oldSpool : `/var/mail/${login}`;
}
