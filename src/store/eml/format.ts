import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { collect } from '../../system/collect.js';
import { MailError } from '../../system/errors.js';
import type { LocalFormat, LocalPlace } from '../local/format.js';
import { EmlFolder, singleMessage } from './folder.js';
import { looksLikeMail, startsWithField } from './looks-like-mail.js';
import { asMessage, readMessageFile } from './message-file.js';

/** Signatures and spam reports can put the fields that matter this far down. */
const LONG_HEAD_BYTES = 64 * 1024;

function refusal(consequence: string): (place: LocalPlace) => Promise<never> {
  return (place) => Promise.reject(new MailError('read-only', `${singleMessage(place)}, so ${consequence}`));
}

/** A message saved by itself. It is known only by its looks, so Pinyon never changes or removes the file. */
export const emlFormat: LocalFormat = {
  names: [],

  recognises: async (path, _stats, head) =>
    startsWithField(asMessage(head)) &&
    looksLikeMail(asMessage(await collect(createReadStream(path, { end: LONG_HEAD_BYTES - 1 })))),

  open: async (place, options) =>
    new EmlFolder(place, await readMessageFile(place.path), (await stat(place.path)).mtime, options),

  create: refusal('it cannot be created'),
  append: refusal('no mail can be added to it'),
  remove: refusal('Pinyon does not remove it'),
};
