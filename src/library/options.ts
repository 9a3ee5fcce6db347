import type { Driver } from './driver.js';

export interface Cancellable {
  /** Aborting it fails the call with the code `cancelled`. */
  readonly signal?: AbortSignal;
}

export interface ServerInfo {
  readonly host: string;
  readonly port: number;
  /** `imap`, `pop3`, `nntp` or `smtp`. */
  readonly service: string;
  /** From `/user=` in the name. */
  readonly user: string | null;
  /** From `/authuser=` in the name: whose password opens the mail of `user`. */
  readonly authUser: string | null;
}

export interface LogIn {
  /** Needed only if the name has no `/user=`. */
  readonly user?: string;
  readonly password: string;
}

export interface MailStoreOptions {
  /** Asked for each connection, once the server has proved itself. Attempts count from 1. Null gives up. */
  readonly logIn?: (server: ServerInfo, attempt: number) => LogIn | null | Promise<LogIn | null>;
  /** How often `logIn` is asked while the server refuses. Default: 1. */
  readonly logInTries?: number;
  /** Never send a password unencrypted, not even to this machine or under `/notls`. */
  readonly requireEncryption?: boolean;
  /** The deadline for connecting, for an answer and for a lock. Default: 30 seconds. */
  readonly timeoutMs?: number;
  /** Hears of connecting, reconnecting and whatever else is worth knowing but is no failure. */
  readonly log?: (message: string) => void;
  /** Hears each protocol line, without secrets or the text of messages. */
  readonly trace?: (line: { server: string; direction: 'sent' | 'received'; text: string }) => void;
  /** The program and arguments that reach an IMAP server already logged in, or null to connect as usual. */
  readonly tunnel?: (server: ServerInfo) => readonly string[] | null;
  /** The server, as `host[:port][/flag...]`, for a `#news.` name that gives none. */
  readonly newsServer?: string;
  /** Where news subscriptions and read articles are kept. Default: `~/.newsrc`. */
  readonly newsrcPath?: string;
  /** Your own drivers. They are asked in order, before those that are built in. */
  readonly drivers?: readonly Driver[];
}
