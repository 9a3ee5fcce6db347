import type { Envelope } from '../message/header.js';
import type { SearchKey, SortKey } from '../store/query/types.js';
import type { MailError } from '../system/errors.js';
import type { Message } from './message.js';
import type { Cancellable } from './options.js';

export type Uids = number | Iterable<number>;

export interface Summary extends Envelope {
  readonly uid: number;
  readonly flags: readonly string[];
  /** In bytes, counting each line end as CRLF. */
  readonly size: number;
  readonly received: Date;
}

export interface Thread {
  /** Null for a missing message that holds its answers together. */
  readonly uid: number | null;
  readonly children: Thread[];
}

export type FlagChange =
  | { readonly add?: readonly string[]; readonly remove?: readonly string[] }
  | { readonly set: readonly string[] };

export type FolderEvent =
  | { readonly type: 'added'; readonly uids: readonly number[] }
  | { readonly type: 'removed'; readonly uids: readonly number[] }
  | { readonly type: 'flags'; readonly flags: ReadonlyMap<number, readonly string[]> }
  | { readonly type: 'read-only' }
  /** The messages were renumbered. Every later call fails with `stale`: open the folder again. */
  | { readonly type: 'reset' }
  /** A poll failed. Polling goes on. */
  | { readonly type: 'error'; readonly error: MailError };

/** An open folder. While it is open, a UID can never come to mean another message. */
export interface Folder {
  readonly name: string;
  /** UIDs kept from an earlier opening are good as long as this is the same. */
  readonly uidValidity: number;
  readonly readOnly: boolean;
  /** Why a folder that was not opened as read-only cannot be written. */
  readonly readOnlyReason: string | null;
  /** Where the folder is damaged, if it could be read only in part. */
  readonly damage: string | null;
  /** The flags that last beyond this opening; `\*` means any keyword. */
  readonly permanentFlags: readonly string[];

  /** Ascending, which is the order of arrival. */
  uids(options?: Cancellable): Promise<number[]>;
  /** Messages are numbered from 1, in order of arrival. */
  uidAt(number: number, options?: Cancellable): Promise<number | null>;
  numberOf(uid: number, options?: Cancellable): Promise<number | null>;
  /** In the order asked, without those that are gone. */
  summaries(uids: Uids, options?: Cancellable): Promise<Summary[]>;
  /** Far cheaper than summaries. */
  flags(uids: Uids, options?: Cancellable): Promise<Map<number, readonly string[]>>;
  /** Nothing is fetched until it is asked for. Reading never sets `\Seen`. */
  message(uid: number): Message;

  /** The UIDs that match, ascending. A string is in the syntax of IMAP SEARCH. */
  search(key: string | SearchKey, options?: Cancellable): Promise<number[]>;
  /** All the UIDs. Each key settles the ties of the one before. */
  sort(keys: readonly (SortKey | SortKey['field'])[], options?: Cancellable): Promise<number[]>;
  threads(algorithm?: 'references' | 'orderedsubject', options?: Cancellable): Promise<Thread[]>;

  /** A local folder may hold the change in memory until `checkpoint`, `expunge` or `close`. */
  changeFlags(uids: Uids, change: FlagChange, options?: Cancellable): Promise<void>;
  /** To an existing folder of any kind. Gives each new UID, or null where the store cannot tell. */
  copy(uids: Uids, destination: string, options?: Cancellable): Promise<(number | null)[]>;
  /** As `copy`. The originals go once the copies are safe, and no other message does. */
  move(uids: Uids, destination: string, options?: Cancellable): Promise<(number | null)[]>;
  /** Removes the messages marked `\Deleted`, or those of them in `only`, and gives their UIDs. */
  expunge(options?: Cancellable & { only?: Uids }): Promise<number[]>;
  /** Makes every change so far durable. */
  checkpoint(options?: Cancellable): Promise<void>;

  /** Looks for changes made by others. Their events have fired when this resolves. */
  check(options?: Cancellable): Promise<void>;
  /** Tells of every change, your own too. `pollMs` also checks that often. Gives the function that stops it. */
  watch(listener: (event: FolderEvent) => void, options?: { pollMs?: number }): () => void;
  /** Checkpoints, and never expunges. */
  close(): Promise<void>;
}
