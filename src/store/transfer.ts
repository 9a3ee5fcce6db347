import { collect } from '../system/collect.js';
import { MailError } from '../system/errors.js';
import type { Folder, NewMessage } from './contract.js';
import { RECENT } from './flags.js';

/** A message with its flags and arrival time, ready to be appended to a folder of any driver. */
export async function fetchWhole(folder: Folder, uid: number, signal?: AbortSignal): Promise<NewMessage> {
  const [summary] = await folder.summaries([uid], signal);
  if (!summary) throw new MailError('not-found', `The message is no longer in ${folder.name.text}`);
  return {
    content: await collect(folder.read(uid, '', signal)),
    wireLineEnds: folder.wireLineEnds,
    flags: summary.flags.filter((flag) => flag !== RECENT),
    received: summary.received,
  };
}
