import type { Command } from '../shell/command.js';
import type { Ui } from '../shell/ui.js';

/** A screen that shows a list with a cursor. */
export interface ListScreen {
  readonly ui: Ui;
  readonly length: number;
  readonly cursor: number;
  moveTo(position: number): void;
  turnPage(direction: 1 | -1): void;
}

export const PAGE_DOWN_KEYS: readonly string[] = ['Space', '+', '^V', 'PageDown'];
export const PAGE_UP_KEYS: readonly string[] = ['-', '^Y', 'PageUp'];
export const BACK_KEYS: readonly string[] = ['<', ',', 'Left'];
export const ENTER_KEYS: readonly string[] = ['>', '.', 'Return', '^J', 'Right'];

type Stepper = Pick<ListScreen, 'ui' | 'length' | 'cursor' | 'moveTo'>;

export function step(list: Stepper, distance: number, noun: string): void {
  const position = list.cursor + distance;
  if (position >= 0 && position < list.length) list.moveTo(position);
  else
    list.ui.say(
      list.length === 0
        ? 'There is nothing here'
        : `Already on the ${distance < 0 ? 'first' : 'last'} ${noun}`,
    );
}

/** `short` is the noun as the menu has room for it: `Msg` in `PrevMsg`. */
export function stepCommands(noun: string, short: string): [Command<Stepper>, Command<Stepper>] {
  return [
    {
      name: 'previous',
      keys: ['P', '^P', 'Up'],
      label: `Prev${short}`,
      help: `Move to the previous ${noun}`,
      run: (list) => step(list, -1, noun),
    },
    {
      name: 'next',
      keys: ['N', '^N', 'Down'],
      label: `Next${short}`,
      help: `Move to the next ${noun}`,
      run: (list) => step(list, 1, noun),
    },
  ];
}

type Paged = Pick<ListScreen, 'turnPage'>;

export const previousPage: Command<Paged> = {
  name: 'previous-page',
  keys: PAGE_UP_KEYS,
  label: 'PrevPage',
  help: 'Go back a page',
  run: (list) => list.turnPage(-1),
};

export const nextPage: Command<Paged> = {
  name: 'next-page',
  keys: PAGE_DOWN_KEYS,
  label: 'NextPage',
  help: 'Go on a page',
  run: (list) => list.turnPage(1),
};

export const firstItem: Command<Stepper> = {
  name: 'first',
  keys: ['Home'],
  label: 'FirstPage',
  help: 'Go to the top',
  run: (list) => list.moveTo(0),
};

export const lastItem: Command<Stepper> = {
  name: 'last',
  keys: ['End'],
  label: 'LastPage',
  help: 'Go to the end',
  run: (list) => list.moveTo(list.length - 1),
};
