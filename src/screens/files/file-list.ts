import { basename, dirname, join } from 'node:path';
import type { FileEntry } from '../../services/files.js';
import { shortSize } from '../../services/views/summary-fields.js';
import type { Frame, Size } from '../../terminal/frame.js';
import { oneLine, safeText } from '../../text/safe-text.js';
import { fit } from '../../text/width.js';
import type { ScreenContext } from '../context.js';
import { ItemList } from '../parts/item-list.js';
import { bindCommands, type CommandTable, type Keymap } from '../shell/command.js';
import type { Screen, Title } from '../shell/surface.js';
import { THEME } from '../shell/theme.js';

const SIZE_WIDTH = 16;
/** Keeps the sizes near their names on a wide screen. */
const WIDEST_NAME = 60;
const PLACES: Readonly<Record<string, string>> = { '.': '(this dir)', '..': '(parent dir)' };

/** What is being chosen. A destination may be a directory. */
export type Wanted = 'file' | 'files' | 'destination';

/** One directory at a time. */
export class FileList extends ItemList<FileEntry> implements Screen {
  readonly keymap: Keymap;
  directory: string = '/';
  /** The paths ticked in list mode, from any directory. Null outside that mode. */
  ticked: Set<string> | null = null;

  constructor(
    readonly context: ScreenContext,
    readonly wanted: Wanted,
    commands: CommandTable<FileList>,
    readonly finish: (paths: string[]) => void,
  ) {
    super(context.ui);
    this.keymap = bindCommands(commands, this);
  }

  get path(): string {
    return join(this.directory, this.current?.name ?? '');
  }

  /** Whether the cursor is on something in the directory, and not on a way out of it. */
  get isOnEntry(): boolean {
    return this.current !== undefined && !Object.hasOwn(PLACES, this.current.name);
  }

  /** A directory that cannot be read leaves the list as it was. */
  async browse(directory: string, cursorName?: string): Promise<void> {
    const { files, settings } = this.context.services;
    const entries = await this.ui.busy('Listing files', () => files.list(directory));
    const places = [...(this.wanted === 'destination' ? ['.'] : []), '..'];
    this.directory = directory;
    this.items = [
      ...places.map((name) => ({ name, isDirectory: true, size: 0 })),
      ...entries.filter(({ name }) => settings.feature('enable-dot-files') || !name.startsWith('.')),
    ];
    this.moveTo(this.items.findIndex(({ name }) => name === cursorName));
  }

  goUp(): Promise<void> {
    return this.browse(dirname(this.directory), basename(this.directory));
  }

  title(): Title {
    const position = this.ticked ? `${this.ticked.size} ticked` : `${this.cursor + 1} of ${this.length}`;
    return { name: 'SELECT FILE', folder: null, position };
  }

  override draw({ rows, columns }: Size): Frame {
    const { lines } = super.draw({ rows: rows - 1, columns });
    const heading = [{ text: `Dir: ${safeText(oneLine(this.directory))}`, style: THEME.heading }];
    return { lines: [heading, ...lines], cursor: null };
  }

  override click(row: number): void {
    if (row > 0) super.click(row - 1);
  }

  override turnPage(direction: 1 | -1): void {
    this.moveTo(Math.max(0, this.cursor + direction * Math.max(1, this.ui.room.rows - 1)));
  }

  override searchText(position: number): string {
    return this.items[position]?.name ?? '';
  }

  protected rowText({ name, isDirectory, size }: FileEntry, columns: number): string {
    const box = isDirectory ? '   ' : this.ticked?.has(join(this.directory, name)) ? '[X]' : '[ ]';
    const shown = `${this.ticked ? box : ''} ${safeText(oneLine(name))}`;
    const detail = Object.hasOwn(PLACES, name)
      ? (PLACES[name] ?? '')
      : isDirectory
        ? '(dir)'
        : shortSize(size).replace(/[()]/g, '');
    return fit(shown, Math.min(WIDEST_NAME, columns - SIZE_WIDTH)) + fit(detail, SIZE_WIDTH - 1, 'right');
  }
}
