import type { ScreenContext } from '../context.js';
import { menuPages } from '../parts/help.js';
import {
  BACK_KEYS,
  ENTER_KEYS,
  firstItem,
  lastItem,
  nextPage,
  previousPage,
  stepCommands,
} from '../parts/list-commands.js';
import { redraw } from '../parts/redraw.js';
import { whereIsItem } from '../parts/where-is.js';
import { askText } from '../prompts/ask-text.js';
import type { Command, CommandTable, Condition } from '../shell/command.js';
import { FileList, type Wanted } from './file-list.js';
import { addDirectory, copyFile, deleteFile, pathFrom, renameFile } from './file-upkeep.js';

const TAKES_SEVERAL: Condition<FileList> = {
  holds: ({ wanted }) => wanted === 'files',
  otherwise: 'Only one file can be chosen here',
};

const exit: Command<FileList> = {
  name: 'exit',
  keys: ['E', '^C'],
  label: 'Exit Brwsr',
  help: 'Choose none',
  run: (list) => list.finish([]),
};

const select: Command<FileList> = {
  name: 'select',
  keys: ['S', ...ENTER_KEYS],
  label: '[Select]',
  help: 'Open the directory, or choose the file. In list mode, choose those that are ticked',
  run(list, key) {
    const { current, path, ticked } = list;
    const meansTicked = key.name.toUpperCase() === 'S' || !current?.isDirectory;
    if (ticked?.size && meansTicked) return list.finish([...ticked]);
    if (current?.name === '.') return list.finish([path.replace(/\/?$/, '/')]);
    if (current?.name === '..') return list.goUp();
    return current?.isDirectory ? list.browse(path) : list.finish([path]);
  },
};

const listMode: Command<FileList> = {
  name: 'list-mode',
  keys: ['L'],
  label: ({ ticked }) => (ticked ? 'SingleMode' : 'ListMode'),
  help: 'Switch between choosing one file and ticking several',
  when: [TAKES_SEVERAL],
  run: (list) => void (list.ticked = list.ticked ? null : new Set()),
};

const tick: Command<FileList> = {
  name: 'tick',
  keys: ['X'],
  label: 'Set/Unset',
  help: 'Tick the file, or take its tick off',
  when: [
    TAKES_SEVERAL,
    { holds: ({ current }) => current?.isDirectory === false, otherwise: 'Only a file can be ticked' },
  ],
  run(list) {
    list.ticked ??= new Set();
    if (!list.ticked.delete(list.path)) list.ticked.add(list.path);
  },
};

const goTo: Command<FileList> = {
  name: 'go-to',
  keys: ['G'],
  label: 'Goto',
  help: 'Go to a directory by its name',
  async run(list) {
    const about = 'A name that does not start with / or ~ is in this directory.';
    const typed = await askText(list.ui, { label: 'Directory to go to [~] :', about });
    if (typed !== null) await list.browse(pathFrom(list, typed.trim() || '~'));
  },
};

const parent: Command<FileList> = {
  name: 'parent',
  keys: BACK_KEYS,
  label: 'Parent Dir',
  help: 'Go up to the directory that holds this one',
  run: (list) => list.goUp(),
};

export const FILE_BROWSER_COMMANDS: CommandTable<FileList> = {
  about: 'Your files. Move to the one that you want and press Return; on a directory, that opens it.',
  menu: menuPages<FileList>(
    [
      exit,
      select,
      listMode,
      whereIsItem,
      previousPage,
      nextPage,
      deleteFile,
      renameFile,
      copyFile,
      addDirectory,
    ],
    [goTo, parent, tick, null, ...stepCommands('line', '')],
  ),
  unlisted: [firstItem, lastItem, redraw],
};

/** Starts in the directory of a name that has been partly typed. Gives paths; a directory's ends in a slash. */
export async function browseFrom(context: ScreenContext, typed: string, wanted: Wanted): Promise<string[]> {
  const {
    ui,
    services: { files },
  } = context;
  const named = (await files.isDirectory(typed)) ? typed : typed.slice(0, typed.lastIndexOf('/') + 1);
  const start = files.resolve((await files.isDirectory(named)) ? named : '');
  return ui.visit<string[], FileList>(
    (finish) => new FileList(context, wanted, FILE_BROWSER_COMMANDS, finish),
    (list) =>
      list.browse(start).catch((error: unknown) => {
        list.finish([]);
        throw error;
      }),
  );
}
