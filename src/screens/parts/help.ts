import type { Command, Keymap, MenuPage } from '../shell/command.js';
import { OTHER_COMMANDS_LABEL } from '../shell/menu-pages.js';
import type { Ui } from '../shell/ui.js';

interface Helped {
  readonly ui: Ui;
  readonly keymap: Keymap;
}

export const help: Command<Helped> = {
  name: 'help',
  keys: ['?', '^G'],
  label: 'Help',
  help: 'Show this help',
  when: [{ holds: ({ ui }) => !ui.isLocked, otherwise: 'The keyboard is locked' }],
  run: ({ ui, keymap }) => ui.showHelp({ name: ui.screenName ?? 'THIS QUESTION', keymap }),
};

/** Where `?` is text to be typed. */
export const helpWhileTyping: Command<Helped> = { ...help, keys: ['^G'] };

export const otherCommands: Command<Helped> = {
  name: 'other-commands',
  keys: ['O'],
  label: OTHER_COMMANDS_LABEL,
  help: 'Show more keys on the menu; every key works from every page',
  run: ({ ui }) => ui.nextMenuPage(),
};

/** Menu pages of ten commands, each led by Help and, if there is another page, the key to it. */
export function menuPages<Target extends Helped>(
  ...pages: MenuPage<Command<Target>>[]
): MenuPage<Command<Target>>[] {
  return pages.map((page) => [help, pages.length > 1 ? otherCommands : null, ...page]);
}
