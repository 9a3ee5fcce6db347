import { PAGE_COLUMNS } from '../../services/actions/printing.js';
import type { BookEntry } from '../../services/contacts.js';
import { printText } from '../actions/print.js';
import { folderTitle, type ScreenContext } from '../context.js';
import { backToMainMenu, checkMail, goToFolder, listFolders, quit, showIndex } from '../global-commands.js';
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
import { whereIsItem } from '../parts/where-is.js';
import { confirm } from '../prompts/choose.js';
import {
  bindCommands,
  type Command,
  type CommandTable,
  type Condition,
  type Keymap,
} from '../shell/command.js';
import type { Screen, Title } from '../shell/surface.js';
import { editContact } from './contact-editor.js';
import { contactRow, typedForm } from './contact-picker.js';
import { viewContact } from './contact-view.js';

const EMPTY_BOOK = 'The address book is empty. Press @ to add an entry';

const hasEntries: Condition<AddressBookScreen> = { holds: ({ length }) => length > 0, otherwise: EMPTY_BOOK };

const view: Command<AddressBookScreen> = {
  name: 'view',
  keys: [...ENTER_KEYS, 'V'],
  label: '[View/Update]',
  help: 'See the whole entry, and change it from there',
  when: [hasEntries],
  async run(screen, key) {
    const { current, context } = screen;
    const action = current && (await viewContact(context, current));
    if (action === 'update') await screen.edit(current ?? null);
    else if (action === 'compose') await composeTo.run(screen, key);
  },
};

const add: Command<AddressBookScreen> = {
  name: 'add',
  keys: ['@'],
  label: 'AddNew',
  help: 'Add an entry',
  run: (screen) => screen.edit(null),
};

const remove: Command<AddressBookScreen> = {
  name: 'delete',
  keys: ['D', 'Delete'],
  label: 'Delete',
  help: 'Remove the entry',
  when: [hasEntries],
  async run(screen) {
    const { ui, current, context } = screen;
    if (!current) return;
    const { fullName, nickname, addresses } = current.contact;
    if (!(await confirm(ui, `Really delete "${fullName || nickname || addresses[0]}"?`, false)))
      return ui.say('Entry not deleted');
    await context.services.contacts.remove(current);
    await screen.load();
    ui.say('Entry deleted');
  },
};

const composeTo: Command<AddressBookScreen> = {
  name: 'compose',
  keys: ['C'],
  label: 'ComposeTo',
  help: 'Write a message to the entry',
  async run({ current, context: { go, services } }) {
    await go.compose({ ...(await services.drafter.fresh()), to: current ? typedForm(current.contact) : '' });
  },
};

const print: Command<AddressBookScreen> = {
  name: 'print',
  keys: ['%'],
  label: 'Print',
  help: 'Print the whole address book',
  when: [hasEntries],
  async run({ context }) {
    await printText(context, 'address book', async () => {
      const entries = await context.services.contacts.entries();
      return entries.map((entry) => `${contactRow(entry, PAGE_COLUMNS)}\n`).join('');
    });
  },
};

export const ADDRESS_BOOK_COMMANDS: CommandTable<AddressBookScreen> = {
  about: 'Your address book: nickname, full name and address. It is the same file that Pine and Alpine use.',
  menu: menuPages<AddressBookScreen>(
    [
      backToMainMenu,
      view,
      ...stepCommands('entry', 'Entry'),
      previousPage,
      nextPage,
      add,
      remove,
      composeTo,
      whereIsItem,
    ],
    [quit, null, listFolders, goToFolder, showIndex, null, print],
  ),
  unlisted: [firstItem, lastItem, checkMail],
};

export class AddressBookScreen extends ItemList<BookEntry> implements Screen {
  readonly keymap: Keymap = bindCommands(ADDRESS_BOOK_COMMANDS, this);

  constructor(readonly context: ScreenContext) {
    super(context.ui);
  }

  async load(): Promise<void> {
    this.items = await this.context.services.contacts.entries();
    if (this.length === 0) this.ui.say(EMPTY_BOOK);
  }

  async edit(entry: BookEntry | null): Promise<void> {
    const saved = await editContact(this.context, entry);
    if (!saved) return this.ui.say('Address book unchanged');
    await this.load();
    this.moveTo(
      this.items.findIndex(
        ({ contact }) => contact.nickname === saved.nickname && contact.fullName === saved.fullName,
      ),
    );
    this.ui.say('Address book updated');
  }

  title(): Title {
    return folderTitle(this.context.services, 'ADDRESS BOOK');
  }

  protected rowText(entry: BookEntry, columns: number): string {
    return contactRow(entry, columns);
  }
}
