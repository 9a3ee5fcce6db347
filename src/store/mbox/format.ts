import { unlink } from 'node:fs/promises';
import { dirname } from 'node:path';
import { syncDirectory, writeNewFile } from '../../system/durable-write.js';
import { isOpenInAlpine } from '../../system/locks/alpine-lock.js';
import type { LocalFormat, LocalPlace } from '../local/format.js';
import { appendMessages } from './append.js';
import { forgetEmptiedBase } from './emptied-base.js';
import { MboxFolder } from './folder.js';
import { FolderFile, statsOf } from './journal/folder-file.js';
import { rescueMessages } from './rescue.js';
import { isSeparatorAt, preambleLength } from './separator.js';
import { Tracker } from './tracker.js';

/** The starts of mbx, of MMDF and of a lone message, any of which may have a From_ line further on. */
const ANOTHER_FORMAT = /^(?:\*mbx\*|\x01{4}|[!-9;-~]+:)/;

function fileAt(place: LocalPlace): FolderFile {
  return new FolderFile(place, rescueMessages);
}

function startsLikeMbox(head: Buffer): boolean {
  const start = preambleLength(head);
  if (start === head.length || isSeparatorAt(head, start)) return true;
  // One whose start is damaged still opens, read-only.
  const text = head.toString('latin1', start);
  if (ANOTHER_FORMAT.test(text)) return false;
  return [...text.matchAll(/\nFrom /g)].some(({ index }) => isSeparatorAt(head, start + index + 1));
}

export const mboxFormat: LocalFormat = {
  names: ['mbox', 'unix'],

  recognises: (_path, stats, head) => Promise.resolve(stats.isFile() && startsLikeMbox(head)),

  async create({ path }) {
    await writeNewFile(path, '');
    await syncDirectory(dirname(path));
  },

  async open(place, options, signal) {
    return new MboxFolder(await Tracker.open(fileAt(place), signal), options);
  },

  append: (place, messages, signal) => appendMessages(fileAt(place), messages, signal),

  remove(place, signal) {
    const folder = fileAt(place);
    return folder.write(signal, async (file) => {
      if (isOpenInAlpine(statsOf(file))) throw folder.openInAlpine();
      await unlink(place.path);
      await forgetEmptiedBase(file);
    });
  },
};
