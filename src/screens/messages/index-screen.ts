import type { SortOrder } from '../../config/sort-order.js';
import { messageState } from '../../services/views/summary-fields.js';
import type { Frame, Line, Size } from '../../terminal/frame.js';
import { counted } from '../../text/plural.js';
import { folderTitle } from '../context.js';
import { checkMail, compose, goToFolder, listFolders, mainMenu, quit } from '../global-commands.js';
import { menuPages } from '../parts/help.js';
import {
  BACK_KEYS,
  ENTER_KEYS,
  firstItem,
  lastItem,
  nextPage,
  previousPage,
  stepCommands,
} from '../parts/list-commands.js';
import { listRow, ListWindow } from '../parts/list-window.js';
import { type Choice, choose, confirm } from '../prompts/choose.js';
import { bindCommands, type Command, type CommandTable, type Keymap } from '../shell/command.js';
import type { Screen, Title } from '../shell/surface.js';
import { THEME } from '../shell/theme.js';
import { indexRow } from './index-row.js';
import {
  isWritable,
  deleteMessage,
  forward,
  hasMessages,
  jump,
  nextNew,
  reply,
  save,
  undeleteMessage,
} from './message-commands.js';
import { MessageScreen } from './message-screen.js';
import { threadMarks } from './thread-marks.js';

const SORT_CHOICES: readonly Choice<SortOrder['key'] | 'reverse'>[] = [
  { key: 'S', label: 'Subject', value: 'subject' },
  { key: 'A', label: 'Arrival', value: 'arrival', help: 'The order in which they came into the folder' },
  { key: 'F', label: 'From', value: 'from' },
  { key: 'T', label: 'To', value: 'to' },
  { key: 'C', label: 'Cc', value: 'cc' },
  { key: 'D', label: 'Date', value: 'date', help: 'When they were sent' },
  { key: 'Z', label: 'siZe', value: 'size' },
  { key: 'O', label: 'OrderedSubj', value: 'orderedsubj', help: 'Grouped by subject, the groups by date' },
  { key: 'R', label: 'Reverse', value: 'reverse', help: 'The present order, turned round' },
  { key: 'H', label: 'tHread', value: 'thread', help: 'Replies under what they answer' },
];

const back: Command<IndexScreen> = {
  name: 'back',
  keys: BACK_KEYS,
  label: 'FldrList',
  help: 'Go back to the folder list',
  run: ({ context }) => context.go.folderList(false),
};

const view: Command<IndexScreen> = {
  name: 'view',
  keys: [...ENTER_KEYS, 'V'],
  label: '[ViewMsg]',
  help: 'Read the message',
  when: [hasMessages],
  run: ({ context }) => context.go.viewer(),
};

const expunge: Command<IndexScreen> = {
  name: 'expunge',
  keys: ['X'],
  label: 'eXpunge',
  help: 'Remove the messages marked deleted, for good',
  when: [hasMessages, isWritable],
  async run({ ui, open, context }) {
    const { label } = open.named;
    const deleted = await ui.busy('Looking', (signal) => open.deletedUids(signal));
    if (deleted.length === 0) return ui.say('No messages marked deleted. No messages expunged');
    const isSure =
      context.services.settings.feature('expunge-without-confirm') ||
      (await confirm(ui, `Expunge ${counted(deleted.length, 'message')} from ${label}?`, true));
    if (!isSure) return ui.say('Expunge cancelled');
    const removed = await ui.busy('Expunging', (signal) => open.folder.expunge(deleted, signal));
    ui.say(`${counted(removed.length, 'message')} expunged from folder "${label}"`);
  },
};

const sortIndex: Command<IndexScreen> = {
  name: 'sort',
  keys: ['$'],
  label: 'SortIndex',
  help: 'Put the messages in another order',
  when: [hasMessages],
  async run({ ui, open }) {
    const question = "Choose type of sort, or 'R' to reverse current sort :";
    const choice = await choose(ui, question, SORT_CHOICES, open.order.key);
    if (choice === null) return ui.say('Sort cancelled');
    const order =
      choice === 'reverse'
        ? { ...open.order, reverse: !open.order.reverse }
        : { key: choice, reverse: false };
    await ui.busy(`Sorting "${open.named.label}"`, (signal) => open.sortBy(order, signal));
    ui.say(`Sorted by ${order.key}${order.reverse ? ', reversed' : ''}`);
  },
};

export const INDEX_COMMANDS: CommandTable<IndexScreen> = {
  about:
    'A line for each message in the folder. In the first column, + is mail to you, - is a copy to you and * is ' +
    'important. In the third, N is new, A answered, F forwarded and D deleted. Then come its number, date, ' +
    'sender, size and subject.',
  menu: menuPages<IndexScreen>(
    [
      back,
      view,
      ...stepCommands('message', 'Msg'),
      previousPage,
      nextPage,
      deleteMessage,
      undeleteMessage,
      reply,
      forward,
    ],
    [mainMenu, quit, compose, goToFolder, nextNew, null, null, null, save],
    [expunge, null, listFolders, null, sortIndex, jump, firstItem, lastItem],
  ),
  unlisted: [checkMail],
};

export class IndexScreen extends MessageScreen implements Screen {
  readonly keymap: Keymap = bindCommands(INDEX_COMMANDS, this);
  private readonly window = new ListWindow();

  turnPage(direction: 1 | -1): void {
    this.moveTo(this.window.turnPage(direction, this.length, this.ui.room.rows));
  }

  title(): Title {
    return folderTitle(this.context.services, 'MESSAGE INDEX', this.position([]));
  }

  /** Whole pages, so that scrolling a row at a time does not cost a fetch a row. */
  async prepare({ rows }: Size): Promise<void> {
    this.window.follow(this.cursor, this.length, rows);
    const start = this.window.top - (this.window.top % rows);
    const end = start + (start === this.window.top ? rows : 2 * rows);
    await this.context.services.openFolders.current?.view.load(start, end);
  }

  draw({ rows, columns }: Size): Frame {
    const { services } = this.context;
    const now = new Date();
    const lines = this.window.follow(this.cursor, this.length, rows).map((position): Line => {
      const { depths } = this.open.view;
      const summary = this.open.view.summaryAt(position);
      const marks = depths ? threadMarks(depths, position) : '';
      const place = { number: position + 1, highestNumber: this.length, threadMarks: marks, columns };
      const line = listRow(indexRow(summary, place, services, now), position === this.cursor, columns);
      const isNew = summary !== undefined && messageState(summary.flags) === 'new';
      return isNew
        ? line.map(({ text, style }) => ({ text, style: { ...style, ...THEME.newMessage } }))
        : line;
    });
    return { lines, cursor: null };
  }
}
