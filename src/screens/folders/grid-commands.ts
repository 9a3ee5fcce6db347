import { BACK_KEYS, ENTER_KEYS, step } from '../parts/list-commands.js';
import type { Command } from '../shell/command.js';
import type { FolderGrid } from './folder-grid.js';

const short = ({ place }: FolderGrid): string => (place === 'collections' ? 'Cltn' : 'Fldr');
const noun = ({ place }: FolderGrid): string => (place === 'collections' ? 'collection' : 'folder');

export const enterEntry: Command<FolderGrid> = {
  name: 'enter',
  keys: [...ENTER_KEYS.filter((key) => key !== 'Right'), 'V'],
  label: (grid) => `[View ${short(grid)}]`,
  help: 'Take the highlighted folder, or look inside a directory or collection',
  run: (grid) => grid.enter(),
};

export const goUp: Command<FolderGrid> = {
  name: 'back',
  keys: BACK_KEYS.filter((key) => key !== 'Left'),
  label: ({ parent }) =>
    parent === null ? 'Main Menu' : parent === 'collections' ? 'ClctnList' : 'ParentDir',
  help: 'Go up a level',
  run: (grid) => (grid.parent === null ? grid.exit() : grid.browse(grid.parent)),
};

export const previousFolder: Command<FolderGrid> = {
  name: 'previous',
  keys: ['P', '^B'],
  label: (grid) => `Prev${short(grid)}`,
  help: 'Move to the previous name',
  run: (grid) => step(grid, -1, noun(grid)),
};

export const nextFolder: Command<FolderGrid> = {
  name: 'next',
  keys: ['N', '^F'],
  label: (grid) => `Next${short(grid)}`,
  help: 'Move to the next name',
  run: (grid) => step(grid, 1, noun(grid)),
};

function moveSideways(grid: FolderGrid, distance: 1 | -1): void {
  const { layout } = grid;
  const { row, column } = layout.cellOf(grid.cursor);
  const beside = layout.positionAt(row, column + distance);
  if (beside === null) step(grid, distance, noun(grid));
  else grid.moveTo(beside);
}

function moveByRow(grid: FolderGrid, distance: 1 | -1): void {
  const position = grid.layout.rowsFrom(grid.cursor, distance);
  if (position === grid.cursor) grid.ui.say(`Already on the ${distance < 0 ? 'first' : 'last'} row`);
  else grid.moveTo(position);
}

/** In Pine's incoming list, Tab looks for unread mail. */
function moveByTab(grid: FolderGrid): void {
  const { incoming } = grid.context.services.openFolders;
  if (grid.place !== 'incoming' || !incoming.isOn) return step(grid, 1, noun(grid));
  const positions = grid.entries.flatMap((entry, position) =>
    'folder' in entry && incoming.unseenIn(entry.folder) ? [position] : [],
  );
  const next = positions.find((position) => position > grid.cursor) ?? positions[0];
  return next === undefined
    ? grid.ui.say('No incoming folder is known to have unread mail')
    : grid.moveTo(next);
}

export const GRID_MOVES: readonly Command<FolderGrid>[] = [
  {
    name: 'row-up',
    keys: ['Up', '^P'],
    label: 'PrevLine',
    help: 'Move up a row',
    run: (grid) => moveByRow(grid, -1),
  },
  {
    name: 'row-down',
    keys: ['Down', '^N'],
    label: 'NextLine',
    help: 'Move down a row',
    run: (grid) => moveByRow(grid, 1),
  },
  {
    name: 'left',
    keys: ['Left'],
    label: 'Left',
    help: 'Move left; from the list of collections, go back',
    run: (grid) => (grid.place === 'collections' ? grid.exit() : moveSideways(grid, -1)),
  },
  {
    name: 'right',
    keys: ['Right'],
    label: 'Right',
    help: 'Move right; in the list of collections, look inside',
    run: (grid) => (grid.place === 'collections' ? grid.enter() : moveSideways(grid, 1)),
  },
  {
    name: 'next-unread',
    keys: ['Tab'],
    label: 'NextNew',
    help: 'Move on; among the incoming folders, to the next with unread mail',
    run: moveByTab,
  },
];
