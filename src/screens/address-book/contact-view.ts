import type { BookEntry } from '../../services/contacts.js';
import type { Frame, Size } from '../../terminal/frame.js';
import { wrapLine } from '../../text/wrap.js';
import { folderTitle, type ScreenContext } from '../context.js';
import { displayed } from '../parts/edited-line.js';
import { menuPages } from '../parts/help.js';
import { BACK_KEYS } from '../parts/list-commands.js';
import { pageDown, Pager, pageUp, SCROLL_COMMANDS } from '../parts/pager.js';
import { redraw } from '../parts/redraw.js';
import { bindCommands, type CommandTable, type Keymap } from '../shell/command.js';
import type { Screen, Title } from '../shell/surface.js';
import type { Ui } from '../shell/ui.js';

export type ContactAction = 'back' | 'update' | 'compose';

const LABEL_WIDTH = 10;

const CONTACT_VIEW_COMMANDS: CommandTable<ContactView> = {
  about: 'One entry of the address book, in full.',
  menu: menuPages<ContactView>([
    {
      name: 'back',
      keys: BACK_KEYS,
      label: 'Abook',
      help: 'Go back to the address book',
      run: ({ finish }) => finish('back'),
    },
    {
      name: 'update',
      keys: ['U'],
      label: 'Update',
      help: 'Change the entry',
      when: [{ holds: ({ isReadOnly }) => !isReadOnly, otherwise: 'This address book is read-only' }],
      run: ({ finish }) => finish('update'),
    },
    {
      name: 'compose',
      keys: ['C'],
      label: 'ComposeTo',
      help: 'Write to it',
      run: ({ finish }) => finish('compose'),
    },
    null,
    pageUp,
    pageDown,
  ]),
  unlisted: [...SCROLL_COMMANDS, redraw],
};

class ContactView implements Screen {
  readonly keymap: Keymap = bindCommands(CONTACT_VIEW_COMMANDS, this);
  readonly ui: Ui;
  readonly pager: Pager;
  readonly isReadOnly: boolean;

  constructor(
    private readonly context: ScreenContext,
    { book, contact: { nickname, fullName, fcc, comment, addresses } }: BookEntry,
    readonly finish: (action: ContactAction) => void,
  ) {
    this.ui = context.ui;
    this.isReadOnly = book.isGlobal;
    this.pager = new Pager(context.ui);
    const fields = {
      Nickname: nickname,
      Fullname: fullName,
      Fcc: fcc,
      Comment: comment,
      Addresses: addresses.join(', '),
    };
    const restPrefix = ' '.repeat(LABEL_WIDTH + 2);
    this.pager.setText((columns) =>
      Object.entries(fields)
        .flatMap(([label, value]) =>
          wrapLine(displayed(value), columns, { firstPrefix: `${label.padEnd(LABEL_WIDTH)}: `, restPrefix }),
        )
        .map((text) => [{ text }]),
    );
  }

  title(): Title {
    return folderTitle(this.context.services, 'ADDRESS BOOK (View)');
  }

  draw(room: Size): Frame {
    return this.pager.draw(room);
  }
}

/** Shows an entry, and gives what the user wants done with it. */
export function viewContact(context: ScreenContext, entry: BookEntry): Promise<ContactAction> {
  return context.ui.visit<ContactAction>((finish) => new ContactView(context, entry, finish));
}
