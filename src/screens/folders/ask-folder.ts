import type { Collection, NamedFolder } from '../../services/folders/folder-names.js';
import type { ScreenContext } from '../context.js';
import { menuPages } from '../parts/help.js';
import { nextPage, previousPage } from '../parts/list-commands.js';
import { redraw } from '../parts/redraw.js';
import { askText, type TextPrompt } from '../prompts/ask-text.js';
import { bindCommands, type Command, type CommandTable, type Keymap } from '../shell/command.js';
import type { Screen } from '../shell/surface.js';
import {
  enterEntry,
  FolderGrid,
  goUp,
  GRID_MOVES,
  nextFolder,
  previousFolder,
  topPlace,
} from './folder-grid.js';

export interface FolderQuestion {
  readonly verb: string | (() => string);
  /** What an empty answer means. */
  readonly preset: NamedFolder | null;
  readonly purpose: 'open' | 'save';
  /** Further keys for the prompt. */
  readonly commands?: readonly Command<TextPrompt>[];
}

const PICKER_COMMANDS: CommandTable<FolderPicker> = {
  about: 'Choose the folder for the question that you came from.',
  menu: menuPages<FolderPicker>([
    { ...goUp, label: 'Back' },
    { ...enterEntry, keys: [...enterEntry.keys, 'S'], label: '[Select]' },
    previousFolder,
    nextFolder,
    previousPage,
    nextPage,
    {
      name: 'exit',
      keys: ['E', '^C'],
      label: 'ExitSelect',
      help: 'Choose none',
      run: (picker) => picker.exit(),
    },
  ]),
  unlisted: [...GRID_MOVES, redraw],
};

class FolderPicker extends FolderGrid implements Screen {
  readonly keymap: Keymap = bindCommands(PICKER_COMMANDS, this);
  choose: (folder: NamedFolder | null) => void = () => undefined;

  exit(): void {
    this.choose(null);
  }
}

export async function pickFolder(context: ScreenContext): Promise<NamedFolder | null> {
  const picker = new FolderPicker(context);
  await picker.browse(topPlace(context.services));
  return context.ui.visit<NamedFolder | null>((finish) => Object.assign(picker, { choose: finish }));
}

/** Pine's folder prompt. Null when the user cancels. */
export async function askFolder(
  context: ScreenContext,
  question: FolderQuestion,
): Promise<NamedFolder | null> {
  const { ui, services } = context;
  const { folderNames, filing } = services;
  const { collections } = folderNames;
  const { verb, preset, purpose } = question;
  let collection: Collection = preset?.collection ?? collections[0];
  let picked: NamedFolder | null = null;

  const fromList: Command<TextPrompt> = {
    name: 'to-folders',
    keys: ['^T'],
    label: 'ToFldrs',
    help: 'Choose from the folder list',
    async run(prompt) {
      picked = await pickFolder(context);
      if (picked) prompt.finish('');
    },
  };
  const turn = (key: string, label: string, distance: number): Command<TextPrompt> => ({
    name: label,
    keys: [key, distance < 0 ? 'Up' : 'Down'],
    label,
    help: `Use the ${distance < 0 ? 'previous' : 'next'} collection`,
    run() {
      collection =
        collections.at((collections.indexOf(collection) + distance) % collections.length) ?? collection;
    },
  });
  const hasSeveral = collections.length > 1;

  const answer = await askText(ui, {
    label: () =>
      `${typeof verb === 'string' ? verb : verb()}${hasSeveral ? ` in <${collection.label}>` : ''}${preset ? ` [${preset.label}]` : ''} :`,
    about:
      'A folder in the collection, INBOX, a path that starts with / or ~, or a name such as {host}folder.',
    commands: [
      fromList,
      ...(hasSeveral ? [null, turn('^P', 'Prev Coll', -1), turn('^N', 'Next Coll', 1)] : []),
      ...(question.commands ?? []),
    ],
    async completions(typed) {
      const directory = typed.slice(0, typed.lastIndexOf('/') + 1);
      if (/^[/~]/.test(typed)) return services.files.completions(typed);
      const names = await ui.busy('Listing folders', (signal) => filing.list(collection, directory, signal));
      return names.map(({ label }) => label).filter((label) => label.startsWith(typed));
    },
  });
  if (answer === null || picked) return picked;
  const typed = answer.trim();
  if (typed === '') return preset?.collection ? folderNames.inCollection(preset.label, collection) : preset;
  return purpose === 'open'
    ? folderNames.resolveToOpen(typed, collection)
    : folderNames.resolve(typed, collection);
}
