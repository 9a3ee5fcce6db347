// What an application writes to have its own kind of folder. Search, sort, threads, MIME and events are supplied.
// A call that is left out is refused. What a call throws reaches the caller as a MailError.

type Later<Value> = Value | Promise<Value>;

export interface Driver {
  /** Whether a name or a pattern is this driver's. It gets them exactly as they were written. */
  accepts(name: string): boolean;
  /** Null if there is no such folder. */
  open(name: string): Later<DriverFolder | null>;
  /** The full name of every folder, with `/` between levels. */
  list?(): Later<Iterable<string>>;
  /** Called only for a name that is free. */
  create?(name: string): Later<unknown>;
  /** Called only for a folder that exists, and a new name that is free. */
  rename?(name: string, newName: string): Later<unknown>;
  /** Called only for a folder that exists. */
  remove?(name: string): Later<unknown>;
}

export interface DriverFolder {
  /** Must differ from before if UIDs have been given out anew. Default: 1. */
  readonly uidValidity?: number;
  /** The UID that the next message will get. Default: one more than the highest. */
  readonly uidNext?: number;
  /** Asked on opening, at each check and around each change. */
  messages(): Later<Iterable<DriverMessage>>;
  /** The whole message, or null if it has gone. Text is taken as UTF-8. */
  read(uid: number): Later<Uint8Array | string | null | undefined>;
  /** Gives the new UID once the message is safely stored. */
  append?(message: { content: Buffer; flags: string[]; received: Date }): Later<number>;
  /** Without this, the folder is read-only. */
  setFlags?(uid: number, flags: string[]): Later<unknown>;
  removeMessage?(uid: number): Later<unknown>;
  close?(): Later<unknown>;
}

export interface DriverMessage {
  /** From 1, higher for each later arrival, and never used twice. */
  readonly uid: number;
  readonly flags?: readonly string[];
  readonly received: Date;
}
