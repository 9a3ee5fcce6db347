import type { NamedFolder } from '../../services/folders/folder-names.js';
import { checkMail, compose, goToFolder, mainMenu, quit, showIndex } from '../global-commands.js';
import { menuPages } from '../parts/help.js';
import { nextPage, previousPage } from '../parts/list-commands.js';
import { bindCommands, type CommandTable, type Keymap } from '../shell/command.js';
import type { Screen } from '../shell/surface.js';
import { enterEntry, FolderGrid, goUp, GRID_MOVES, nextFolder, previousFolder } from './folder-grid.js';

export const FOLDER_LIST_COMMANDS: CommandTable<FolderList> = {
  about:
    'Your folders. A name that ends in / or . holds more of them. The places to look are set by ' +
    'folder-collections and incoming-folders in your pinerc. Saving a message under a new name makes a folder.',
  menu: menuPages<FolderList>(
    [goUp, enterEntry, previousFolder, nextFolder, previousPage, nextPage],
    [quit, mainMenu, null, goToFolder, { ...showIndex, label: 'CurIndex' }, compose],
  ),
  unlisted: [...GRID_MOVES, checkMail],
};

export class FolderList extends FolderGrid implements Screen {
  readonly keymap: Keymap = bindCommands(FOLDER_LIST_COMMANDS, this);

  exit(): void {
    this.context.go.mainMenu();
  }

  protected choose(folder: NamedFolder): Promise<void> {
    return this.context.go.openFolder(folder);
  }
}
