// The file browser's keys that change files. None of them writes over one that is there.
import { basename, dirname, resolve } from 'node:path';
import { MailError } from '../../system/errors.js';
import { askText } from '../prompts/ask-text.js';
import { confirm } from '../prompts/choose.js';
import type { Command, Condition } from '../shell/command.js';
import type { FileList } from './file-list.js';

const ON_ENTRY: Condition<FileList> = { holds: (list) => list.isOnEntry, otherwise: 'Move to a file first' };

export const deleteFile: Command<FileList> = {
  name: 'delete',
  keys: ['D'],
  label: 'Delete',
  help: 'Delete the file, or the directory if it is empty',
  when: [ON_ENTRY],
  async run(list) {
    const { ui, path, cursor } = list;
    refuseOpenFolder(list);
    if (!(await confirm(ui, `Delete "${basename(path)}" for good?`, false)))
      return ui.say('Delete cancelled');
    await list.context.services.files.remove(path);
    list.ticked?.delete(path);
    await list.browse(list.directory);
    list.moveTo(cursor);
    ui.say(`Deleted ${path}`);
  },
};

export const renameFile: Command<FileList> = {
  name: 'rename',
  keys: ['R'],
  label: 'Rename',
  help: 'Give it another name',
  when: [ON_ENTRY],
  run(list) {
    refuseOpenFolder(list);
    return withNewName(list, 'Rename file to:', basename(list.path), async (path) => {
      await list.context.services.files.rename(list.path, path);
      if (list.ticked?.delete(list.path)) list.ticked.add(path);
    });
  },
};

export const copyFile: Command<FileList> = {
  name: 'copy',
  keys: ['C'],
  label: 'Copy',
  help: 'Make a copy of the file',
  when: [{ holds: ({ current }) => current?.isDirectory === false, otherwise: 'Move to a file first' }],
  run: (list) =>
    withNewName(list, 'Name of new copy:', '', (path) => list.context.services.files.copy(list.path, path)),
};

export const addDirectory: Command<FileList> = {
  name: 'add',
  keys: ['A'],
  label: 'Add Dir',
  help: 'Make a new directory',
  run: (list) =>
    withNewName(list, 'Name of directory to add:', '', (path) =>
      list.context.services.files.makeDirectory(path),
    ),
};

/** A typed name, which starts at the directory on show. */
export function pathFrom({ context, directory }: FileList, typed: string): string {
  return /^~(?:\/|$)/.test(typed) ? context.services.files.resolve(typed) : resolve(directory, typed);
}

async function withNewName(
  list: FileList,
  label: string,
  initial: string,
  act: (path: string) => Promise<void>,
): Promise<void> {
  const about = 'A name that is not in use. One that does not start with / or ~ is in this directory.';
  const typed = (await askText(list.ui, { label, about, initial }))?.trim();
  if (!typed || typed === initial) return list.ui.say('Nothing changed');
  const path = pathFrom(list, typed);
  await list.ui.busy('Working', () => act(path));
  await list.browse(dirname(path), basename(path));
}

function refuseOpenFolder({ context: { services }, path }: FileList): void {
  if (services.openFolders.isOpen(services.folderNames.resolve(path).name))
    throw new MailError('usage', `${path} is a mail folder that is open`);
}
