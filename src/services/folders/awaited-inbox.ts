import type { Folder, FolderEvent, Summary } from '../../store/contract.js';
import { tryStat } from '../../store/local/files.js';
import type { MailboxName } from '../../store/mailbox-name.js';
import { Emitter } from '../../system/emitter.js';
import { MailError } from '../../system/errors.js';

/** Stands in for a system mailbox that no delivery has made yet. Once one has, it resets, and the real one is opened. */
export class AwaitedInbox implements Folder {
  readonly uidValidity: number = 1;
  readonly readOnlyReason: null = null;
  readonly permanentFlags: readonly string[] = [];
  readonly wireLineEnds: boolean = false;
  private readonly events = new Emitter<FolderEvent>();

  constructor(
    readonly name: MailboxName,
    readonly readOnly: boolean,
  ) {}

  async check(): Promise<void> {
    if (await tryStat(this.name.path)) this.events.emit({ type: 'reset' });
  }

  onChange(listener: (event: FolderEvent) => void): () => void {
    return this.events.on(listener);
  }

  readonly uids = async (): Promise<Uint32Array> => new Uint32Array();
  readonly summaries = async (): Promise<Summary[]> => [];
  readonly flags = async (): Promise<Map<number, readonly string[]>> => new Map();
  readonly structure = async (): Promise<never> => this.read();
  readonly changeFlags = async (): Promise<void> => undefined;
  readonly expunge = async (): Promise<number[]> => [];
  readonly checkpoint = async (): Promise<void> => undefined;
  readonly close = async (): Promise<void> => undefined;

  read(): never {
    throw new MailError('not-found', `There are no messages in ${this.name.text}`);
  }
}
