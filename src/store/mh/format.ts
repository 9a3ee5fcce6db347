import { whyUnwritable } from '../local/files.js';
import type { LocalFormat } from '../local/format.js';
import { makeDirectory } from '../local/shared-files.js';
import { deliver } from './deliver.js';
import { MhFolder } from './folder.js';
import { removeMhFolder } from './layout.js';
import { MessageIndex } from './message-index.js';
import { Numbering } from './numbering.js';
import { readProfile } from './profile.js';
import { isMhFolder } from './recognise.js';
import { SequenceFile } from './sequence-file.js';

export const mhFormat: LocalFormat = {
  names: ['mh'],

  recognises: async (path, stats) => stats.isDirectory() && isMhFolder(path),

  async create(place) {
    await makeDirectory(place.path);
    await new SequenceFile(place).create();
    await new Numbering(place).survey(undefined, { anew: true });
  },

  async open(place, options, signal) {
    const file = new SequenceFile(place);
    const reason = options.readOnly
      ? null
      : await whyUnwritable(place.path, ['.', file.profile.sequenceFile]);
    const readOnly = options.readOnly === true || reason !== null;
    return new MhFolder(place, await MessageIndex.open(place, file, signal), readOnly, reason);
  },

  append: deliver,

  remove: (place, signal) => removeMhFolder(place.path, readProfile(place.context.directories.home), signal),
};
