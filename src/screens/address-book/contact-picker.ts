import type { AddressBook, Contact } from '../../contacts/address-book.js';
import type { ScreenContext } from '../context.js';
import { help } from '../parts/help.js';
import {
  BACK_KEYS,
  ENTER_KEYS,
  firstItem,
  lastItem,
  nextPage,
  previousPage,
  stepCommands,
} from '../parts/list-commands.js';
import { pick } from '../parts/picker.js';
import { redraw } from '../parts/redraw.js';
import { whereIsItem } from '../parts/where-is.js';
import { askText } from '../prompts/ask-text.js';
import {
  bindCommands,
  type Command,
  type CommandTable,
  type Condition,
  type Keymap,
} from '../shell/command.js';
import type { Screen, Title } from '../shell/surface.js';
import { BookBrowser, hasEntries, viewBook } from './book-browser.js';

const forAddresses: Condition<ContactPicker> = {
  holds: ({ purpose }) => purpose === 'addresses',
  otherwise: 'Choose one entry here',
};

const inListMode: Condition<ContactPicker> = {
  holds: ({ isListMode }) => isListMode,
  otherwise: 'Press L first, to choose several',
};

const exit: Command<ContactPicker> = {
  name: 'exit',
  keys: ['E', '^C'],
  label: 'ExitSelect',
  help: 'Choose none',
  run: (picker) => picker.finish(null),
};

const back: Command<ContactPicker> = {
  name: 'back',
  keys: BACK_KEYS,
  label: ({ book, books }) => (book && books.length > 1 ? 'AddressBkList' : 'Back'),
  help: 'Go back to the list of address books, or else choose none',
  run: (picker) => (picker.book && picker.books.length > 1 ? picker.listBooks() : picker.finish(null)),
};

const select: Command<ContactPicker> = {
  name: 'select',
  keys: ['S', ...ENTER_KEYS],
  label: ({ isListMode }) => (isListMode ? 'Select' : '[Select]'),
  help: 'Use this entry or member, or in list mode all that are marked',
  async run(picker, key) {
    const { isListMode, selected, contact, context, ui } = picker;
    const isReturn = key.name.toUpperCase() !== 'S';
    if (isReturn && picker.openList()) return;
    if (!isListMode) return contact && picker.finish({ contact, text: await picker.typedForm() });
    if (isReturn) return picker.toggle();
    if (selected.size === 0) return ui.say('Nothing is marked. Press X to mark an entry');
    const forms: string[] = [];
    for (const each of selected) forms.push(await context.services.contacts.typedForm(each));
    return picker.finish({ text: forms.join(', ') });
  },
};

const listMode: Command<ContactPicker> = {
  name: 'list-mode',
  keys: ['L'],
  label: ({ isListMode }) => (isListMode ? 'SinglMode' : 'ListMode'),
  help: 'Choose several entries, from any of the books; or go back to choosing one',
  when: [forAddresses],
  run(picker) {
    picker.isListMode = !picker.isListMode;
    if (picker.isListMode) picker.ui.say('List mode: X marks an entry, and S uses those marked');
  },
};

const toggle: Command<ContactPicker> = {
  name: 'toggle',
  keys: ['X'],
  label: '[Set/Unset]',
  help: 'Mark the entry, or take its mark off. In list mode Return does this too',
  when: [forAddresses, inListMode, hasEntries],
  run: (picker) => picker.toggle(),
};

const markAll: Command<ContactPicker> = {
  name: 'set-all',
  keys: ['A'],
  label: ({ selection, contacts }) => (selection.length < contacts.length ? 'SetAll' : 'UnsetAll'),
  help: 'Mark every entry of this book, or if all are marked, none',
  when: [forAddresses, inListMode, hasEntries],
  run({ selection, selected, contacts }) {
    const change = selection.length < contacts.length ? 'add' : 'delete';
    for (const contact of contacts) selected[change](contact);
  },
};

const query: Command<ContactPicker> = {
  name: 'query',
  keys: ['Q'],
  label: 'Query',
  help: 'Look someone up in the outside directory',
  when: [
    forAddresses,
    {
      holds: ({ context }) => context.services.contacts.hasDirectory,
      otherwise: 'Set address-query-command to look people up in an outside directory',
    },
  ],
  async run({ ui, context, finish }) {
    const about = 'What to ask address-query-command for, such as part of a name.';
    const text = await askText(ui, { label: 'Search the directory for:', about });
    if (!text?.trim()) return;
    const found = await ui.busy('Searching', (signal) => context.services.contacts.query(text, signal));
    if (found.length === 0) return ui.say(`The directory has nobody for "${text}"`);
    const chosen = await pick(ui, 'SELECT FROM DIRECTORY', found, ({ label }) => label);
    if (chosen) finish({ text: chosen.text });
  },
};

const MOVING = [...stepCommands('entry', 'Entry'), previousPage, nextPage];

export const ADDRESS_PICKER_COMMANDS: CommandTable<ContactPicker> = {
  about: 'Move to an entry and press Return, or press L to choose several.',
  menu: [[help, exit, back, select, ...MOVING, listMode, query, null, whereIsItem]],
  unlisted: [toggle, markAll, firstItem, lastItem, redraw],
};

const LIST_MODE_COMMANDS: CommandTable<ContactPicker> = {
  about: 'Mark entries with X, in any of the books, and then press S.',
  menu: [[help, exit, back, select, ...MOVING, markAll, toggle, listMode, whereIsItem]],
  unlisted: [query, firstItem, lastItem, redraw],
};

const BOOK_LIST_COMMANDS: CommandTable<ContactPicker> = {
  about: 'Your address books. Open the one to choose from.',
  menu: [[help, exit, back, viewBook, ...MOVING, null, query, null, whereIsItem]],
  unlisted: [firstItem, lastItem, redraw],
};

interface Picked {
  /** For an address field. */
  readonly text: string;
  readonly contact?: Contact;
}

class ContactPicker extends BookBrowser implements Screen {
  isListMode: boolean = false;
  protected readonly wordsWhenEmpty: string = 'The address book is empty. Add to it with A on the main menu';

  constructor(
    context: ScreenContext,
    books: readonly AddressBook[],
    readonly purpose: 'addresses' | 'entry',
    readonly finish: (picked: Picked | null) => void,
  ) {
    super(context, books);
  }

  get keymap(): Keymap {
    const inBook = this.isListMode ? LIST_MODE_COMMANDS : ADDRESS_PICKER_COMMANDS;
    return bindCommands(this.book ? inBook : BOOK_LIST_COMMANDS, this);
  }

  title(): Title {
    const label = this.book && this.books.length > 1 ? ` <${this.book.label}>` : '';
    const position = this.isListMode ? `${this.selected.size} marked` : '';
    return { name: `SELECT ADDRESS${label}`, folder: null, position };
  }

  protected mark(isSelected: boolean): string {
    if (!this.isListMode) return '';
    return isSelected ? '[X]  ' : '[ ]  ';
  }
}

function visitPicker(
  context: ScreenContext,
  books: readonly AddressBook[],
  purpose: ContactPicker['purpose'],
): Promise<Picked | null> {
  return context.ui.visit<Picked | null, ContactPicker>(
    (finish) => new ContactPicker(context, books, purpose, finish),
    (picker) => picker.load(),
  );
}

export async function pickEntry(context: ScreenContext, book: AddressBook): Promise<Contact | undefined> {
  return (await visitPicker(context, [book], 'entry'))?.contact;
}

/** What to add to an address field, or null. */
export async function pickAddresses(context: ScreenContext): Promise<string | null> {
  return (await visitPicker(context, context.services.contacts.books, 'addresses'))?.text ?? null;
}
