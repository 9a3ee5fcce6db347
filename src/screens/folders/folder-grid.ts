import type { ListedName } from '../../services/folders/filing.js';
import type { Collection, NamedFolder } from '../../services/folders/folder-names.js';
import type { Services } from '../../services/services.js';
import type { Frame, Line, Size } from '../../terminal/frame.js';
import { safeText } from '../../text/safe-text.js';
import { clip, textWidth } from '../../text/width.js';
import { folderTitle, type ScreenContext } from '../context.js';
import { BACK_KEYS, ENTER_KEYS, firstItem, lastItem, type ListScreen, step } from '../parts/list-commands.js';
import { ListWindow } from '../parts/list-window.js';
import type { Command } from '../shell/command.js';
import type { Title } from '../shell/surface.js';
import { THEME } from '../shell/theme.js';
import type { Ui } from '../shell/ui.js';

const GAP = 3;

/** A list to show: the collections, the incoming folders, or one directory of a collection. */
export type Place =
  'collections' | 'incoming' | { readonly collection: Collection; readonly directory: string };

type Entry = { readonly text: string } & ({ readonly folder: NamedFolder } | { readonly place: Place });

/** Browsing the folders, shared by the folder list and by the picker at a prompt. */
export abstract class FolderGrid implements ListScreen {
  readonly ui: Ui;
  cursor: number = 0;
  private place: Place = 'collections';
  private entries: readonly Entry[] = [];
  private cellWidth: number = 1;
  private readonly window = new ListWindow();

  constructor(readonly context: ScreenContext) {
    this.ui = context.ui;
  }

  protected abstract choose(folder: NamedFolder): void | Promise<void>;
  /** Going back from the top. */
  abstract exit(): void;

  get length(): number {
    return this.entries.length;
  }

  get perRow(): number {
    if (this.place === 'collections') return 1;
    return Math.max(1, Math.floor((this.ui.room.columns + GAP) / this.cellWidth));
  }

  get parent(): Place | null {
    const { place } = this;
    if (place === 'collections') return null;
    if (place === 'incoming' || place.directory === '')
      return hasSeveralPlaces(this.context.services) ? 'collections' : null;
    const { collection, directory } = place;
    const above = directory.slice(0, directory.slice(0, -1).lastIndexOf(directory.slice(-1)) + 1);
    return { collection, directory: above };
  }

  async browse(place: Place): Promise<void> {
    const { services } = this.context;
    const entries = await this.ui.busy('Listing folders', (signal) => entriesAt(place, services, signal));
    const cameFrom = JSON.stringify(this.place);
    const open = services.openFolders.current?.named;
    const left = entries.findIndex((entry) => 'place' in entry && JSON.stringify(entry.place) === cameFrom);
    const current = entries.findIndex(
      (entry) => 'folder' in entry && entry.folder.name.text === open?.name.text,
    );
    this.cursor = Math.max(0, left >= 0 ? left : current);
    this.place = place;
    this.entries = entries;
    this.cellWidth =
      entries.reduce((widest, { text }) => Math.max(widest, textWidth(safeText(text))), 0) + GAP;
    if (entries.length === 0) this.ui.say('There are no folders here');
  }

  enter(): void | Promise<void> {
    const entry = this.entries[this.cursor];
    if (!entry) return this.ui.say('There are no folders here');
    return 'folder' in entry ? this.choose(entry.folder) : this.browse(entry.place);
  }

  moveTo(position: number): void {
    this.cursor = Math.max(0, Math.min(position, this.length - 1));
  }

  turnPage(direction: 1 | -1): void {
    this.moveTo(this.cursor + direction * this.perRow * this.ui.room.rows);
  }

  title(): Title {
    return folderTitle(
      this.context.services,
      this.place === 'collections' ? 'COLLECTION LIST' : 'FOLDER LIST',
    );
  }

  draw({ rows, columns }: Size): Frame {
    const { perRow, place } = this;
    const heading: Line[] = [];
    if (typeof place === 'object' && this.parent !== null && rows > 4) {
      heading.push([{ text: `${place.collection.label}  ${place.directory}`, style: THEME.heading }], []);
    }
    const shown = this.window.follow(
      Math.floor(this.cursor / perRow),
      Math.ceil(this.length / perRow),
      rows - heading.length,
    );
    const lines = shown.map((row) =>
      this.entries.slice(row * perRow, (row + 1) * perRow).flatMap((entry, column) => {
        const text = clip(safeText(entry.text), columns);
        const style = row * perRow + column === this.cursor ? THEME.cursorLine : undefined;
        return [{ text, style }, { text: ' '.repeat(Math.max(0, this.cellWidth - textWidth(text))) }];
      }),
    );
    return { lines: [...heading, ...lines], cursor: null };
  }
}

function hasSeveralPlaces({ folderNames }: Services): boolean {
  return folderNames.collections.length > 1 || folderNames.incoming.length > 1;
}

export function topPlace(services: Services): Place {
  const [collection] = services.folderNames.collections;
  return hasSeveralPlaces(services) ? 'collections' : { collection, directory: '' };
}

/** The list that a folder is in. */
export function placeOf({ collection, label }: NamedFolder, services: Services): Place {
  if (collection) return { collection, directory: label.slice(0, label.lastIndexOf('/') + 1) };
  const { incoming, collections } = services.folderNames;
  return incoming.length > 1 ? 'incoming' : { collection: collections[0], directory: '' };
}

async function entriesAt(place: Place, services: Services, signal: AbortSignal): Promise<Entry[]> {
  const { folderNames, filing } = services;
  const incoming = folderNames.incoming.map((folder) => ({ text: folder.label, folder }));
  if (place === 'incoming') return incoming;
  if (place === 'collections') {
    const collections = folderNames.collections.map((collection) => ({
      text: collection.label,
      place: { collection, directory: '' },
    }));
    return incoming.length > 1
      ? [{ text: 'Incoming-Folders', place: 'incoming' }, ...collections]
      : collections;
  }

  const { collection, directory } = place;
  const toEntry = ({ label, isDirectory }: ListedName): Entry => {
    const text = label.slice(directory.length);
    if (isDirectory) return { text, place: { collection, directory: label } };
    return { text, folder: folderNames.inCollection(label, collection) };
  };
  const entries = (await filing.list(collection, directory, signal)).map(toEntry);
  // With no list of incoming folders to be in, the inbox heads the first collection.
  if (incoming.length > 1 || collection !== folderNames.collections[0] || directory !== '') return entries;
  return [
    ...incoming,
    ...entries.filter((entry) => !('folder' in entry && folderNames.isInbox(entry.folder))),
  ];
}

export const enterEntry: Command<FolderGrid> = {
  name: 'enter',
  keys: [...ENTER_KEYS.filter((key) => key !== 'Right'), 'V'],
  label: '[View Fldr]',
  help: 'Take the highlighted folder, or look inside a directory or collection',
  run: (grid) => grid.enter(),
};

export const goUp: Command<FolderGrid> = {
  name: 'back',
  keys: BACK_KEYS.filter((key) => key !== 'Left'),
  label: (grid) => (grid.parent === null ? 'Main Menu' : 'Back'),
  help: 'Go up a level',
  run: (grid) => (grid.parent === null ? grid.exit() : grid.browse(grid.parent)),
};

export const previousFolder: Command<FolderGrid> = {
  name: 'previous',
  keys: ['P', 'Left', '^B'],
  label: 'PrevFldr',
  help: 'Move to the previous folder',
  run: (grid) => step(grid, -1, 'folder'),
};

export const nextFolder: Command<FolderGrid> = {
  name: 'next',
  keys: ['N', 'Right', 'Tab', '^F'],
  label: 'NextFldr',
  help: 'Move to the next folder',
  run: (grid) => step(grid, 1, 'folder'),
};

export const GRID_MOVES: readonly Command<FolderGrid>[] = [
  {
    name: 'row-up',
    keys: ['Up', '^P'],
    label: 'PrevLine',
    help: 'Move up a row',
    run: (grid) => step(grid, -grid.perRow, 'row'),
  },
  {
    name: 'row-down',
    keys: ['Down', '^N'],
    label: 'NextLine',
    help: 'Move down a row',
    run: (grid) => grid.moveTo(grid.cursor + grid.perRow),
  },
  firstItem,
  lastItem,
];
