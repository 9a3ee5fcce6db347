import type { OpenFolder } from '../../services/folders/open-folder.js';
import { type MessageState, messageState } from '../../services/views/summary-fields.js';
import type { Summary } from '../../store/contract.js';
import type { MessageRef } from '../../store/message-ref.js';
import { MailError } from '../../system/errors.js';
import { withCommas } from '../../text/plural.js';
import type { ScreenContext } from '../context.js';
import type { Ui } from '../shell/ui.js';

const STATE_WORDS: Readonly<Record<MessageState, string>> = {
  deleted: 'DEL',
  answered: 'ANS',
  forwarded: 'FWD',
  new: 'NEW',
  seen: '   ',
};

/** What the index and the viewer have in common: the current folder's view, and a message under its cursor. */
export abstract class MessageScreen {
  readonly ui: Ui;

  constructor(readonly context: ScreenContext) {
    this.ui = context.ui;
  }

  /** Looked up each time, because a folder that another program rewrites is opened afresh. */
  get open(): OpenFolder {
    const open = this.context.services.openFolders.current;
    if (!open) throw new MailError('closed', 'No folder is open. Press G or L to open one');
    return open;
  }

  get length(): number {
    return this.context.services.openFolders.current?.view.length ?? 0;
  }

  get cursor(): number {
    return this.context.services.openFolders.current?.view.cursor ?? 0;
  }

  get message(): MessageRef {
    const message = this.open.view.messageAt(this.cursor);
    if (!message) throw new MailError('not-found', 'No messages in folder');
    return message;
  }

  get summary(): Summary | undefined {
    return this.context.services.openFolders.current?.view.summaryAt(this.cursor);
  }

  moveTo(position: number): void {
    this.open.view.moveTo(position);
  }

  /** `Message 4 of 5`, then `extra`, then the message's state. */
  protected position(extra: readonly string[], state?: MessageState): string {
    if (this.length === 0) return 'No Messages';
    const shownState = state ?? (this.summary ? messageState(this.summary.flags) : 'seen');
    const place = `Message ${withCommas(this.cursor + 1)} of ${withCommas(this.length)}`;
    return [place, ...extra, STATE_WORDS[shownState]].join(' ');
  }
}
