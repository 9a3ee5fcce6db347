import { bindCommands, type CommandTable, type Keymap } from '../shell/command.js';
import type { Screen, Title } from '../shell/surface.js';
import type { Ui } from '../shell/ui.js';
import { menuPages } from './help.js';
import { ItemList } from './item-list.js';
import {
  BACK_KEYS,
  ENTER_KEYS,
  firstItem,
  lastItem,
  nextPage,
  previousPage,
  stepCommands,
} from './list-commands.js';
import { redraw } from './redraw.js';
import { whereIsItem } from './where-is.js';

type RowText = (columns: number) => string;

const PICKER_COMMANDS: CommandTable<Picker> = {
  about: 'Move to the one that you want, and press Return.',
  menu: menuPages<Picker>([
    {
      name: 'exit',
      keys: ['E', '^C', ...BACK_KEYS],
      label: 'ExitSelect',
      help: 'Choose none',
      run: (picker) => picker.finish(null),
    },
    {
      name: 'select',
      keys: ['S', ...ENTER_KEYS],
      label: '[Select]',
      help: 'Choose this one',
      run: (picker) => picker.finish(picker.cursor),
    },
    ...stepCommands('line', ''),
    previousPage,
    nextPage,
    whereIsItem,
  ]),
  unlisted: [firstItem, lastItem, redraw],
};

class Picker extends ItemList<RowText> implements Screen {
  readonly keymap: Keymap = bindCommands(PICKER_COMMANDS, this);

  constructor(
    ui: Ui,
    private readonly name: string,
    rows: readonly RowText[],
    readonly finish: (position: number | null) => void,
  ) {
    super(ui);
    this.items = rows;
  }

  title(): Title {
    return { name: this.name, folder: null, position: `${this.cursor + 1} of ${this.length}` };
  }

  protected rowText(row: RowText, columns: number): string {
    return row(columns);
  }
}

/** Lets the user choose one of a list. Null when they choose none. */
export async function pick<Item>(
  ui: Ui,
  name: string,
  items: readonly Item[],
  rowText: (item: Item, columns: number) => string,
): Promise<Item | null> {
  const rows = items.map((item) => (columns: number) => rowText(item, columns));
  const position = await ui.visit<number | null>((finish) => new Picker(ui, name, rows, finish));
  return position === null ? null : (items[position] ?? null);
}
