import type { Contact } from './book-format.js';

/** Where the bytes of a book are kept. */
export interface BookStorage {
  /** The path or the folder, for messages to the user. */
  readonly name: string;
  readonly isRemote: boolean;
  /** As they are now. */
  read(signal?: AbortSignal): Promise<Buffer>;
  /** As they were last seen, without asking a server. */
  readKnown(): Promise<Buffer>;
  /** Fails unless `readKnown` is up to date by then. A server that is slow goes on being asked afterwards. */
  catchUp(waitMs: number, signal?: AbortSignal): Promise<void>;
  /** No other writer comes between the bytes that `edit` gets and those that it gives. It may be run again. */
  change(edit: (bytes: Buffer) => Promise<Buffer>, signal?: AbortSignal): Promise<void>;
  /** Finds a nickname without reading the whole book. Null when there is no such short cut. */
  lookUp?(key: string): Promise<{ readonly contact: Contact | undefined } | null>;
}
