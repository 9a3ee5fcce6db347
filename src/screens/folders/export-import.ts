import { isSameFolder, type NamedFolder } from '../../services/folders/folder-names.js';
import { asMbox, copyFolder, countMatches, EVERY_MESSAGE } from '../../services/folders/whole-folders.js';
import { harmlessFilename } from '../../services/files.js';
import { MailError } from '../../system/errors.js';
import { counted } from '../../text/plural.js';
import { writeToFile } from '../actions/write-to-file.js';
import type { ScreenContext } from '../context.js';
import { askText } from '../prompts/ask-text.js';
import { askFolder, ensureFolder } from './ask-folder.js';
import type { FolderGrid } from './folder-grid.js';

export async function exportFolder(context: ScreenContext, { label, name }: NamedFolder): Promise<void> {
  await writeToFile(
    context,
    { label: `EXPORT: Copy "${label}"`, suggested: harmlessFilename(label) },
    (signal) => asMbox(context.services, name, signal),
  );
}

export async function importFolder(grid: FolderGrid): Promise<void> {
  const { context, ui } = grid;
  const { services } = context;
  const { files, folderNames, settings } = services;
  const answer = await askText(ui, {
    label: 'IMPORT: Copy messages from file in home directory :',
    about:
      'A file or directory of mail in any format that can be opened, such as an mbox. It is left as it is.',
    completions: (typed) => files.completions(typed),
  });
  if (!answer?.trim()) return ui.say('Import folder cancelled');
  const { name } = folderNames.resolveFullName(files.resolve(answer.trim()));
  const count = await ui.busy('Reading', (signal) => countMatches(services, name, EVERY_MESSAGE, signal));
  if (count === 0) return ui.say(`There are no messages in ${name.text}`);

  const collection = typeof grid.place === 'object' ? grid.place.collection : undefined;
  const preset = folderNames.resolve(
    settings.text('default-saved-msg-folder') || 'saved-messages',
    collection,
  );
  const target = await askFolder(context, {
    verb: `IMPORT ${counted(count, 'msg')} to folder`,
    preset,
    purpose: 'save',
  });
  if (!target || !(await ensureFolder(context, target))) return ui.say('Import folder cancelled');
  if (isSameFolder(name, target.name))
    throw new MailError('usage', `Cannot import "${target.label}" into itself`);
  const copied = await ui.busy('Importing', (signal) => copyFolder(services, name, target.name, signal));
  await grid.relist(target.label);
  ui.say(`${counted(copied, 'message')} copied to "${target.label}"`);
}
