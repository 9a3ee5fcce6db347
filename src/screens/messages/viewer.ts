import type { RenderedMessage } from '../../message/render/render-message.js';
import { readMessage } from '../../services/reading.js';
import { messageState } from '../../services/views/summary-fields.js';
import { hasFlag, SEEN } from '../../store/flags.js';
import type { MessageRef } from '../../store/message-ref.js';
import { errorMessage } from '../../system/errors.js';
import type { Frame, Size } from '../../terminal/frame.js';
import { folderTitle } from '../context.js';
import {
  checkMail,
  compose,
  goToFolder,
  listFolders,
  mainMenu,
  quit,
  showIndex,
} from '../global-commands.js';
import { menuPages } from '../parts/help.js';
import { BACK_KEYS, stepCommands } from '../parts/list-commands.js';
import { pageDown, Pager, pageUp, SCROLL_COMMANDS } from '../parts/pager.js';
import { bindCommands, type Command, type CommandTable, type Keymap } from '../shell/command.js';
import type { Screen, Title } from '../shell/surface.js';
import { showAttachments } from './attachment-index.js';
import { deleteMessage, forward, jump, nextNew, reply, save, undeleteMessage } from './message-commands.js';
import { messageLines, plainLines } from './message-lines.js';
import { MessageScreen } from './message-screen.js';

const viewAttachments: Command<Viewer> = {
  name: 'attachments',
  keys: ['>', 'V', '.', 'Right'],
  label: 'ViewAttch',
  help: "List the message's parts, to read or save one",
  async run(viewer) {
    const { context, message } = viewer;
    await showAttachments(context, message, await viewer.wholeMessage());
  },
};

const headerMode: Command<Viewer> = {
  name: 'header-mode',
  keys: ['H'],
  label: 'HdrMode',
  help: 'Show every header, or only the usual ones again',
  run: (viewer) => viewer.toggleHeaders(),
};

export const VIEWER_COMMANDS: CommandTable<Viewer> = {
  about: 'One message. HTML is shown as text, and nothing that a message links to is ever fetched.',
  menu: menuPages<Viewer>(
    [
      { ...showIndex, keys: [...BACK_KEYS, 'I'], label: 'MsgIndex' },
      viewAttachments,
      // The arrows scroll here, so only the letters change message.
      ...stepCommands('message', 'Msg').map((command) => ({ ...command, keys: command.keys.slice(0, 1) })),
      pageUp,
      pageDown,
      deleteMessage,
      undeleteMessage,
      reply,
      forward,
    ],
    [mainMenu, quit, listFolders, goToFolder, compose, nextNew, jump, headerMode, save],
  ),
  unlisted: [...SCROLL_COMMANDS, checkMail],
};

interface Reading {
  readonly message: MessageRef;
  readonly stopper: AbortController;
  rendered: RenderedMessage | null;
  wasNew: boolean;
}

export class Viewer extends MessageScreen implements Screen {
  readonly keymap: Keymap = bindCommands(VIEWER_COMMANDS, this);
  readonly pager: Pager = new Pager(this.ui);
  private reading: Reading | null = null;
  private showsAllHeaders: boolean = false;

  override moveTo(position: number): void {
    super.moveTo(position);
    this.leave();
  }

  title(): Title {
    const isStillNew = this.reading?.wasNew && this.summary && messageState(this.summary.flags) === 'seen';
    const position = this.position([this.pager.progress], isStillNew ? 'new' : undefined);
    return folderTitle(this.context.services, 'MESSAGE TEXT', position);
  }

  async prepare(): Promise<void> {
    const current = this.context.services.openFolders.current?.view.messageAt(this.cursor);
    const shown = this.reading?.message;
    if (current && !shown) return this.read(current);
    if (current && current.folder === shown?.folder && current.uid === shown.uid) return;
    // Showing another message in its place would aim the next key at one that the user has not chosen.
    this.ui.alert('The message that you were reading is no longer there');
    await this.context.go.index();
  }

  draw(room: Size): Frame {
    return this.pager.draw(room);
  }

  leave(): void {
    this.reading?.stopper.abort();
    this.reading = null;
  }

  async wholeMessage(): Promise<RenderedMessage> {
    const { message, context } = this;
    return (
      this.reading?.rendered ??
      this.ui.busy('Fetching', (signal) => readMessage(message, context.services.settings, signal))
    );
  }

  toggleHeaders(): void {
    this.showsAllHeaders = !this.showsAllHeaders;
    this.ui.say(`Display of full headers is now ${this.showsAllHeaders ? 'on' : 'off'}`);
    if (this.reading?.rendered) this.display(this.reading.rendered);
  }

  private async read(message: MessageRef): Promise<void> {
    const reading: Reading = { message, stopper: new AbortController(), rendered: null, wasNew: false };
    const { signal } = reading.stopper;
    this.reading = reading;
    this.pager.setText((columns) => plainLines('Fetching the message...', columns));
    try {
      [reading.rendered] = await Promise.all([
        readMessage(message, this.context.services.settings, signal),
        this.open.view.load(this.cursor, this.cursor + 1),
      ]);
    } catch (error) {
      if (!signal.aborted) this.pager.setText((columns) => plainLines(errorMessage(error), columns));
      return;
    }
    if (signal.aborted) return;
    this.display(reading.rendered);
    reading.wasNew = !hasFlag(this.summary?.flags ?? [], SEEN);
    this.ui.refresh();
    if (reading.wasNew && !message.folder.readOnly)
      await message.folder.changeFlags([message.uid], { add: [SEEN] });
  }

  private display(rendered: RenderedMessage): void {
    this.pager.setText((columns) => messageLines(rendered, columns, this.showsAllHeaders));
  }
}
