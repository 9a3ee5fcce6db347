import type { Line } from '../../terminal/frame.js';
import { wrapLine } from '../../text/wrap.js';
import type { Command, Keymap, MenuPage } from '../shell/command.js';
import { THEME } from '../shell/theme.js';
import type { Ui } from '../shell/ui.js';
import { showText } from './text-screen.js';

const KEY_COLUMN = 22;
/** More would be noise: the rest are digits and other spellings. */
const MOST_KEYS_SHOWN = 3;

interface Helped {
  readonly ui: Ui;
  readonly keymap: Keymap;
}

export const help: Command<Helped> = {
  name: 'help',
  keys: ['?', '^G'],
  label: 'Help',
  help: 'Show this help',
  run: ({ ui, keymap }) => showText(ui, 'HELP', (columns) => helpLines(keymap, columns)),
};

/** Where `?` is text to be typed. */
export const helpWhileTyping: Command<Helped> = { ...help, keys: ['^G'] };

const otherCommands: Command<Helped> = {
  name: 'other-commands',
  keys: ['O'],
  label: 'OTHER CMDS',
  help: 'Show more keys on the menu; every key works from every page',
  run: ({ ui }) => ui.nextMenuPage(),
};

/** Menu pages of ten commands, each led by Help and, if there is another page, the key to it. */
export function menuPages<Target extends Helped>(
  ...pages: MenuPage<Command<Target>>[]
): MenuPage<Command<Target>>[] {
  return pages.map((page) => [help, pages.length > 1 ? otherCommands : null, ...page]);
}

function helpLines({ about, commands }: Keymap, columns: number): Line[] {
  const keyColumn = Math.min(KEY_COLUMN, Math.floor(columns / 3));
  const keyRows = commands.flatMap(({ keys, help: text }) => {
    const names = `  ${keys.slice(0, keyColumn < KEY_COLUMN ? 1 : MOST_KEYS_SHOWN).join(' ')} `;
    return wrapLine(text, columns - keyColumn).map((row, index): Line => [
      { text: (index === 0 ? names : '').padEnd(keyColumn), style: THEME.heading },
      { text: row },
    ]);
  });
  const paragraph = (text: string): Line[] => [...wrapLine(text, columns).map((row) => [{ text: row }]), []];
  return [
    ...paragraph(about),
    ...paragraph('^X means Ctrl and X together. Letters work in either case.'),
    ...keyRows,
  ];
}
