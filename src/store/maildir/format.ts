import { access, constants } from 'node:fs/promises';
import { join } from 'node:path';
import { errorCode } from '../../system/errors.js';
import { unlessMissing } from '../local/files.js';
import type { LocalFormat } from '../local/format.js';
import { deliver } from './deliver.js';
import { MaildirFolder } from './folder.js';
import { isMaildir, makeDirectory, markAsSubfolder, makeSubdirectories, removeMaildir } from './layout.js';
import { MessageIndex } from './message-index.js';
import { Scanner } from './scanner.js';
import { dottedFoldersIn } from './tree.js';
import { discardNote, notePath } from './uid-note.js';

export const maildirFormat: LocalFormat = {
  names: ['maildir', 'md'],

  recognises: async (path, stats) => stats.isDirectory() && isMaildir(path),

  async create(place) {
    await makeDirectory(place.path);
    await makeSubdirectories(place.path);
    // Records a UIDVALIDITY, which tells this folder from any earlier one of the same name.
    await new Scanner(place, true).scan(undefined);
  },

  async open(place, options, signal) {
    const reason = options.readOnly ? null : await whyUnwritable(place.path);
    const readOnly = options.readOnly === true || reason !== null;
    const scanner = new Scanner(place, !readOnly);
    const index = new MessageIndex(place, scanner, await scanner.scan(signal));
    return new MaildirFolder(place, index, readOnly, reason);
  },

  append: deliver,

  async remove(place, signal) {
    const note = await notePath(place);
    // Once their top is no Maildir, only the mark tells Maildir++ folders from hidden directories.
    for (const { path } of await dottedFoldersIn(place.path)) await markAsSubfolder(path);
    await removeMaildir(place.path, signal);
    await discardNote(note);
  },
};

async function whyUnwritable(folder: string): Promise<string | null> {
  try {
    for (const directory of ['cur', 'new'])
      await unlessMissing(access(join(folder, directory), constants.W_OK));
    return null;
  } catch (error) {
    return errorCode(error) === 'EROFS' ? 'the file system is read-only' : 'no permission to write to it';
  }
}
