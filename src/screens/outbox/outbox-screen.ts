import { smartDate } from '../../message/date-wording.js';
import type { Queued } from '../../services/outbox/queue.js';
import { dropQueued } from '../../services/outbox/taking-back.js';
import type { Frame, Line, Size } from '../../terminal/frame.js';
import { oneLine, safeText } from '../../text/safe-text.js';
import { fit } from '../../text/width.js';
import { wrapLine } from '../../text/wrap.js';
import type { ScreenContext } from '../context.js';
import {
  backToMainMenu,
  checkMail,
  compose,
  goToFolder,
  listFolders,
  quit,
  showIndex,
} from '../global-commands.js';
import { menuPages } from '../parts/help.js';
import { ItemList } from '../parts/item-list.js';
import {
  ENTER_KEYS,
  firstItem,
  lastItem,
  nextPage,
  previousPage,
  stepCommands,
} from '../parts/list-commands.js';
import { showText } from '../parts/text-screen.js';
import { confirm } from '../prompts/choose.js';
import {
  bindCommands,
  type Command,
  type CommandTable,
  type Condition,
  type Keymap,
} from '../shell/command.js';
import type { Screen, Title } from '../shell/surface.js';
import { backToDraft, isInDoubt, retryNow, subjectOf } from './attending.js';
import { stateOf } from './following.js';

const EMPTY = 'The outbox is empty';

const hasMessage: Condition<OutboxScreen> = { holds: ({ length }) => length > 0, otherwise: EMPTY };

const view: Command<OutboxScreen> = {
  name: 'view',
  keys: [...ENTER_KEYS, 'V'],
  label: '[Details]',
  help: 'See who has the message, who has not, and why',
  when: [hasMessage],
  async run(screen) {
    const { current } = screen;
    if (current) await showText(screen.ui, 'OUTBOX MESSAGE', (columns) => screen.details(current, columns));
  },
};

const retry: Command<OutboxScreen> = {
  name: 'retry',
  keys: ['R'],
  label: 'Retry',
  help: 'Try now, for those who do not have it yet',
  when: [hasMessage],
  run: ({ context, current }) => current && retryNow(context, current),
};

const edit: Command<OutboxScreen> = {
  name: 'edit',
  keys: ['E'],
  label: 'Edit',
  help: 'Take it back into the composer, addressed to those who do not have it yet',
  when: [
    hasMessage,
    { holds: ({ current }) => current?.progress.status !== 'sent', otherwise: 'That message has been sent' },
    {
      holds: ({ current }) => current?.progress.hasDraft === true,
      otherwise: 'That message was not written here, so it cannot be edited',
    },
  ],
  async run({ ui, context, current }) {
    if (!current) return;
    const question = 'It may have been sent already. Edit it anyway?';
    if (!isInDoubt(current) || (await confirm(ui, question, false))) await backToDraft(context, current);
  },
};

const drop: Command<OutboxScreen> = {
  name: 'drop',
  keys: ['D', 'Delete'],
  label: 'Drop',
  help: 'Give it up; it is added to ~/dead.letter, or a sent copy to ~/sent-mail-unfiled',
  when: [hasMessage],
  async run({ ui, context, current }) {
    if (!current) return;
    if (!(await confirm(ui, `${subjectOf(current)} will not be tried again. Really drop it?`, false)))
      return ui.say('Message not dropped');
    ui.say(`Dropped from the outbox, and kept in ${await dropQueued(context.services, current)}`);
  },
};

export const OUTBOX_COMMANDS: CommandTable<OutboxScreen> = {
  about:
    'Mail that has not gone yet. What is waiting is tried again by itself. What was refused, or may have gone ' +
    'already, stays until you say what to do with it.',
  menu: menuPages<OutboxScreen>(
    [backToMainMenu, view, ...stepCommands('message', 'Msg'), previousPage, nextPage, drop, edit, retry],
    [quit, compose, listFolders, goToFolder, showIndex],
  ),
  unlisted: [firstItem, lastItem, checkMail],
};

export class OutboxScreen extends ItemList<Queued> implements Screen {
  readonly keymap: Keymap = bindCommands(OUTBOX_COMMANDS, this);
  readonly leave: () => void;

  constructor(readonly context: ScreenContext) {
    super(context.ui);
    const { outbox } = context.services;
    this.items = outbox.queued;
    this.leave = outbox.changes.on(() => {
      const name = this.current?.name;
      this.items = outbox.queued;
      const position = this.items.findIndex((queued) => queued.name === name);
      if (position >= 0) this.moveTo(position);
    });
  }

  title(): Title {
    const position = this.length === 0 ? 'No Messages' : `Message ${this.cursor + 1} of ${this.length}`;
    return { name: 'OUTBOX', folder: null, position };
  }

  /** The details of the current message fill whatever room the list leaves. */
  override draw(room: Size): Frame {
    const { current } = this;
    const below = current ? this.details(current, room.columns) : [[{ text: `  ${EMPTY}` }]];
    return { lines: [...super.draw(room).lines, [], ...below].slice(0, room.rows), cursor: null };
  }

  details(queued: Queued, columns: number): Line[] {
    const { subject = '', accepted, posted, newsgroups, problem, pinerc } = queued.progress;
    const isOurs = this.context.services.outbox.isOurs(queued);
    const rows = {
      Subject: subject,
      'Not yet': [...newsgroups, ...queued.recipients].join(', '),
      'Gone to': [...posted, ...accepted].join(', '),
      Trouble: problem,
      Written: isOurs ? '' : `with the settings in ${pinerc}, so from here it is sent only by R`,
    };
    return Object.entries(rows)
      .filter(([, value]) => value !== '')
      .flatMap(([label, value]) => {
        const firstPrefix = `  ${label.padEnd(8)}: `;
        const restPrefix = ' '.repeat(firstPrefix.length);
        return wrapLine(safeText(oneLine(value)), columns, { firstPrefix, restPrefix });
      })
      .map((text) => [{ text }]);
  }

  protected rowText(queued: Queued, columns: number): string {
    const { subject = '', newsgroups, posted, accepted } = queued.progress;
    const whom = [...newsgroups, ...queued.recipients, ...posted, ...accepted].join(', ');
    const state = stateOf(this.context.services.outbox, queued).padEnd(15);
    const date = smartDate(queued.created, new Date()).padEnd(10);
    return `  ${state}${date}${fit(safeText(`To: ${whom}`), Math.floor(columns / 3))}  ${safeText(oneLine(subject))}`;
  }
}
