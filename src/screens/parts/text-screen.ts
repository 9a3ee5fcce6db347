import type { Frame, Line, Size } from '../../terminal/frame.js';
import { bindCommands, type CommandTable, type Keymap } from '../shell/command.js';
import type { Screen, Title } from '../shell/surface.js';
import type { Ui } from '../shell/ui.js';
import { BACK_KEYS } from './list-commands.js';
import { pageDown, Pager, pageUp, SCROLL_COMMANDS } from './pager.js';
import { redraw } from './redraw.js';
import { whereIsText } from './where-is.js';

const TEXT_COMMANDS: CommandTable<TextScreen> = {
  about: 'Text to read.',
  menu: [
    [
      null,
      null,
      {
        name: 'exit',
        keys: ['E', ...BACK_KEYS, 'Q', '^X', '^C'],
        label: 'Exit',
        help: 'Go back',
        run: (screen) => screen.exit(),
      },
      null,
      null,
      null,
      pageUp,
      pageDown,
      null,
      null,
      whereIsText,
    ],
  ],
  unlisted: [...SCROLL_COMMANDS, redraw],
};

class TextScreen implements Screen {
  readonly keymap: Keymap = bindCommands(TEXT_COMMANDS, this);
  readonly pager: Pager;

  constructor(
    readonly ui: Ui,
    private readonly name: string,
    readonly exit: () => void,
  ) {
    this.pager = new Pager(ui);
  }

  title(): Title {
    return { name: this.name, folder: null, position: this.pager.progress };
  }

  draw(room: Size): Frame {
    return this.pager.draw(room);
  }
}

/** Pages through text until the user leaves it. */
export function showText(ui: Ui, name: string, layOut: (columns: number) => Line[]): Promise<void> {
  return ui.visit<void>((finish) => {
    const screen = new TextScreen(ui, name, finish);
    screen.pager.setText(layOut);
    return screen;
  });
}
