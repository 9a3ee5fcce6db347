import { showAddress } from '../../message/address.js';
import type { FoundAddress } from '../../services/actions/found-addresses.js';
import { folderTitle, type ScreenContext } from '../context.js';
import { help } from '../parts/help.js';
import { ItemList } from '../parts/item-list.js';
import {
  BACK_KEYS,
  firstItem,
  lastItem,
  nextPage,
  previousPage,
  stepCommands,
} from '../parts/list-commands.js';
import { redraw } from '../parts/redraw.js';
import { whereIsItem } from '../parts/where-is.js';
import {
  bindCommands,
  type Command,
  type CommandTable,
  type Condition,
  type Keymap,
} from '../shell/command.js';
import type { Screen, Title } from '../shell/surface.js';

const DIVIDER = '---- Below are possible addresses from the text of the message ';

const inListMode: Condition<TakeScreen> = {
  holds: ({ isList }) => isList,
  otherwise: 'Press L first, to take several addresses as a list',
};

const exit: Command<TakeScreen> = {
  name: 'exit',
  keys: [...BACK_KEYS, 'E', '^C'],
  label: 'ExitTake',
  help: 'Take nothing',
  run: (screen) => screen.finish([]),
};

const take: Command<TakeScreen> = {
  name: 'take',
  keys: ['T', 'Return', '^J'],
  label: ({ isList }) => (isList ? 'Take' : '[Take]'),
  help: 'Make an entry of this address, or in list mode of those that are marked',
  run(screen, key) {
    if (screen.isList && key.name.toUpperCase() !== 'T') return screen.toggle();
    if (screen.chosen.length === 0) return screen.ui.say('No addresses are marked. Press X to mark one');
    return screen.finish(screen.chosen);
  },
};

const toggle: Command<TakeScreen> = {
  name: 'toggle',
  keys: ['X'],
  label: '[Set/Unset]',
  help: 'Mark the address, or take its mark off. In list mode Return does this too',
  when: [inListMode],
  run: (screen) => screen.toggle(),
};

const markAll: Command<TakeScreen> = {
  name: 'set-all',
  keys: ['A'],
  label: 'SetAll',
  help: 'Mark every address',
  when: [inListMode],
  run: ({ found, marked }) => found.forEach((each) => marked.add(each)),
};

const markNone: Command<TakeScreen> = {
  name: 'unset-all',
  keys: ['U'],
  label: 'UnSetAll',
  help: 'Take every mark off',
  when: [inListMode],
  run: ({ marked }) => marked.clear(),
};

const listMode: Command<TakeScreen> = {
  name: 'list-mode',
  keys: ['L'],
  label: 'ListMode',
  help: 'Take several addresses, as a list',
  run: (screen) => screen.setMode(true),
};

const singleMode: Command<TakeScreen> = {
  name: 'single-mode',
  keys: ['S'],
  label: 'SinglMode',
  help: 'Take one address',
  run: (screen) => screen.setMode(false),
};

const LEFT_OF_MENU = [help, whereIsItem, exit, take, ...stepCommands('address', ''), previousPage, nextPage];

export const TAKE_ADDRESS_COMMANDS: CommandTable<TakeScreen> = {
  about: 'The addresses in the message. Take one, or several as a list, into your address book.',
  menu: [[...LEFT_OF_MENU, toggle, markAll, markNone, singleMode]],
  unlisted: [listMode, firstItem, lastItem, redraw],
};

const SINGLE_MODE_COMMANDS: CommandTable<TakeScreen> = {
  ...TAKE_ADDRESS_COMMANDS,
  menu: [[...LEFT_OF_MENU, null, null, null, listMode]],
  unlisted: [toggle, markAll, markNone, singleMode, firstItem, lastItem, redraw],
};

/** Null is the line between the addresses of the header and those of the text. */
class TakeScreen extends ItemList<FoundAddress | null> implements Screen {
  readonly marked: Set<FoundAddress>;

  constructor(
    private readonly context: ScreenContext,
    readonly found: readonly FoundAddress[],
    public isList: boolean,
    readonly finish: (taken: readonly FoundAddress[]) => void,
  ) {
    super(context.ui);
    const firstOfText = found.findIndex(({ place }) => place === 'text');
    this.items =
      firstOfText > 0 ? [...found.slice(0, firstOfText), null, ...found.slice(firstOfText)] : found;
    this.marked = new Set(found.filter(({ place }) => place === 'author'));
  }

  get keymap(): Keymap {
    return bindCommands(this.isList ? TAKE_ADDRESS_COMMANDS : SINGLE_MODE_COMMANDS, this);
  }

  get chosen(): FoundAddress[] {
    return this.found.filter((each) => (this.isList ? this.marked.has(each) : each === this.current));
  }

  setMode(isList: boolean): void {
    this.isList = isList;
    this.ui.say(
      isList ? 'List mode: X marks an address, and T takes those marked' : 'Single mode: T takes one address',
    );
  }

  toggle(): void {
    if (this.current && !this.marked.delete(this.current)) this.marked.add(this.current);
  }

  override moveTo(position: number): void {
    const onward = position < this.cursor ? -1 : 1;
    super.moveTo(this.items[position] === null ? position + onward : position);
  }

  title(): Title {
    return folderTitle(
      this.context.services,
      `TAKE ADDRESS SCREEN (${this.isList ? 'List' : 'Single'} Mode)`,
    );
  }

  protected rowText(item: FoundAddress | null, columns: number): string {
    if (item === null) return DIVIDER.padEnd(columns, '-');
    const box = this.marked.has(item) ? '[X]' : '[ ]';
    return `${this.isList ? box : '   '}  ${showAddress(item)}`;
  }
}

/** Empty when the user takes none. */
export function chooseAddresses(
  context: ScreenContext,
  found: readonly FoundAddress[],
  isList: boolean,
): Promise<readonly FoundAddress[]> {
  return context.ui.visit<readonly FoundAddress[]>(
    (finish) => new TakeScreen(context, found, isList, finish),
  );
}
