import type { Frame, Line, Size } from '../../terminal/frame.js';
import { bindCommands, type Command, type Keymap, type MenuPage } from '../shell/command.js';
import type { Screen, Title } from '../shell/surface.js';
import type { Ui } from '../shell/ui.js';
import { menuPages } from './help.js';
import { BACK_KEYS } from './list-commands.js';
import { pageDown, Pager, pageUp, SCROLL_COMMANDS } from './pager.js';
import { redraw } from './redraw.js';
import { whereIsText } from './where-is.js';

interface TextOptions {
  readonly startsAtEnd?: boolean;
  /** Further keys, for the end of the menu. */
  readonly commands?: MenuPage<Command<unknown>>;
}

const exitText: Command<TextScreen> = {
  name: 'exit',
  keys: ['E', ...BACK_KEYS, 'Q', '^X', '^C'],
  label: 'Exit',
  help: 'Go back',
  run: (screen) => screen.exit(),
};

class TextScreen implements Screen {
  readonly keymap: Keymap;
  readonly pager: Pager;

  constructor(
    readonly ui: Ui,
    private readonly name: string,
    [first = null, ...rest]: MenuPage<Command<unknown>>,
    readonly exit: () => void,
  ) {
    this.pager = new Pager(ui);
    const menu = menuPages<TextScreen>([
      exitText,
      null,
      null,
      null,
      pageUp,
      pageDown,
      first,
      whereIsText,
      ...rest,
    ]);
    this.keymap = bindCommands<TextScreen>(
      { about: 'Text to read.', menu, unlisted: [...SCROLL_COMMANDS, redraw] },
      this,
    );
  }

  title(): Title {
    return { name: this.name, folder: null, position: this.pager.progress };
  }

  draw(room: Size): Frame {
    return this.pager.draw(room);
  }
}

/** Pages through text until the user leaves it. */
export function showText(
  ui: Ui,
  name: string,
  layOut: (columns: number) => Line[],
  { startsAtEnd, commands = [] }: TextOptions = {},
): Promise<void> {
  return ui.visit<void>((finish) => {
    const screen = new TextScreen(ui, name, commands, finish);
    screen.pager.setText(layOut);
    if (startsAtEnd) screen.pager.goToEnd();
    return screen;
  });
}
