import type { Command } from '../shell/command.js';
import type { Ui } from '../shell/ui.js';

export const redraw: Command<{ readonly ui: Ui }> = {
  name: 'redraw',
  keys: ['^L'],
  label: 'Redraw',
  help: 'Redraw the screen',
  run: ({ ui }) => ui.redraw(),
};
