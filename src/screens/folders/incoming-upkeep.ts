// Adding to, deleting from, renaming in and reordering the list of incoming folders.
import { isSameFolder, type NamedFolder } from '../../services/folders/folder-names.js';
import {
  addIncoming,
  removeIncoming,
  renameIncoming,
  requireFreeNickname,
  swapIncoming,
} from '../../services/folders/incoming-list.js';
import { MailError } from '../../system/errors.js';
import { askText } from '../prompts/ask-text.js';
import { choose } from '../prompts/choose.js';
import type { Ui } from '../shell/ui.js';
import type { FolderGrid } from './folder-grid.js';
import { deleteFolder } from './upkeep.js';

const WHAT_TO_DELETE = [
  { key: 'N', label: 'Nickname only', value: 'nickname', help: 'Take it off this list, and keep its mail' },
  { key: 'B', label: 'Both Folder and Nickname', value: 'both', help: 'Delete its mail too' },
] as const;

export async function addIncomingFolder(grid: FolderGrid): Promise<void> {
  const { ui, services } = grid.context;
  const { folderNames, filing, stores } = services;
  const fullName = await askFullName(ui, 'added folder', true);
  if (fullName === null) return ui.say('Addition of new folder cancelled');
  const { name } = folderNames.resolveFullName(fullName);
  const twin = folderNames.incoming.find((each) => isSameFolder(each.name, name));
  if (twin) throw new MailError('exists', `That folder is already on the list, as "${twin.label}"`);
  const answer = await askText(ui, {
    label: `Nickname for folder "${fullName}" :`,
    about: 'A short name to show in the list, and to type at G. Leave it empty to use the full name.',
  });
  if (answer === null) return ui.say('Addition of new folder cancelled');
  const nickname = answer.trim() || null;
  const label = nickname ?? fullName;
  requireFreeNickname(services, label);

  const isMade = await ui.busy(`Checking "${label}"`, async (signal) => {
    if (await filing.exists(name, signal)) return false;
    await stores.of(name).create(name, {}, signal);
    return true;
  });
  services.openFolders.incoming.noteLogIn(name);
  await finish(
    grid,
    await addIncoming(services, nickname, fullName),
    label,
    `Folder "${label}" ${isMade ? 'created' : 'added'}`,
  );
}

export async function deleteIncomingFolder(grid: FolderGrid, folder: NamedFolder): Promise<void> {
  const { context, ui } = grid;
  refuseInbox(grid, folder, 'delete');
  const what = await choose(
    ui,
    'DELETE only Nickname or Both nickname and folder?',
    WHAT_TO_DELETE,
    'nickname',
  );
  if (what === null || (what === 'both' && !(await deleteFolder(context, folder))))
    return ui.say('Nothing deleted');
  const note = await removeIncoming(context.services, folder);
  await finish(grid, note, undefined, `${what === 'both' ? 'Folder' : 'Nickname'} "${folder.label}" deleted`);
}

export async function renameIncomingFolder(grid: FolderGrid, folder: NamedFolder): Promise<void> {
  const { ui, services } = grid.context;
  refuseInbox(grid, folder, 'rename');
  const answer = await askText(ui, {
    label: 'Rename nickname to :',
    about: 'Only the name in this list changes. The folder stays where it is.',
    initial: folder.label,
  });
  const nickname = answer?.trim();
  if (!nickname || nickname === folder.label) return ui.say('Folder rename cancelled');
  requireFreeNickname(services, nickname);
  const note = await renameIncoming(services, folder, nickname);
  await finish(grid, note, nickname, `Renamed nickname "${folder.label}" to "${nickname}"`);
}

export async function shuffleIncomingFolder(grid: FolderGrid, folder: NamedFolder): Promise<void> {
  const { ui, services } = grid.context;
  refuseInbox(grid, folder, 'move');
  const others = services.folderNames.incoming.slice(1);
  const position = others.findIndex(({ label }) => label === folder.label);
  const choices = [
    { key: 'B', label: 'Back', value: others[position - 1] },
    { key: 'F', label: 'Forward', value: others[position + 1] },
  ].flatMap(({ value, ...choice }) => (value ? [{ ...choice, value }] : []));
  if (choices.length === 0) return ui.say('There is no other folder for it to change places with');
  const neighbour = await choose(ui, `Shuffle "${folder.label}" which way?`, choices, null);
  if (!neighbour) return ui.say('Shuffle cancelled');
  await finish(
    grid,
    await swapIncoming(services, folder, neighbour),
    folder.label,
    `Moved "${folder.label}"`,
  );
}

async function finish(
  grid: FolderGrid,
  note: string | null,
  label: string | undefined,
  done: string,
): Promise<void> {
  await grid.relist(label);
  if (note) grid.ui.alert(note);
  grid.ui.say(done);
}

function refuseInbox({ context }: FolderGrid, folder: NamedFolder, verb: string): void {
  if (folder.label !== context.services.folderNames.inbox.label) return;
  throw new MailError('refused', `Cannot ${verb} INBOX: it always heads this list`);
}

/** Pine's two questions, for the server and then the folder on it. Null when the user cancels. */
async function askFullName(ui: Ui, what: string, offersMailDrop: boolean): Promise<string | null> {
  let wantsMailDrop = false;
  const server = await askText(ui, {
    label: `Name of server to contain ${what} :`,
    about:
      'A host with any flags, such as imap.example.org/ssl/user=ann. Leave it empty for a folder on this machine.',
    commands: offersMailDrop
      ? [
          {
            name: 'mail-drop',
            keys: ['^W'],
            label: 'Use a Mail Drop',
            help: 'Have mail moved from one folder into another whenever it is checked',
            run(prompt) {
              wantsMailDrop = true;
              prompt.finish('');
            },
          },
        ]
      : [],
  });
  if (server === null) return null;
  if (wantsMailDrop) return askMailDrop(ui);
  const host = server.trim().replace(/^\{(.*)\}$/s, '$1');
  const path = await askText(ui, {
    label: host ? `Folder on "${host}" to add [INBOX] :` : 'Folder name to add :',
    about: 'Its full name on the server, or a path, which if it is relative starts at your home directory.',
  });
  if (path === null) return null;
  return host ? `{${host}}${path.trim() || 'INBOX'}` : path.trim() || null;
}

async function askMailDrop(ui: Ui): Promise<string | null> {
  const source = await askFullName(ui, 'the mail drop', false);
  const destination = source && (await askFullName(ui, 'the folder that its mail is moved to', false));
  if (!source || !destination) return null;
  const separator = ['+', '|', '^', '!'].find((mark) => !source.includes(mark)) ?? ' ';
  return ['#move', source, destination].join(separator);
}
