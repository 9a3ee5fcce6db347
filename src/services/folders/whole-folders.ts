// Work on every message of a folder at once.
import type { Folder } from '../../store/contract.js';
import { DELETED } from '../../store/flags.js';
import type { MailboxName } from '../../store/mailbox-name.js';
import { fromFraming } from '../../store/mbox/from-framing.js';
import { frameMessage } from '../../store/mbox/stored-form.js';
import { search } from '../../store/query/search.js';
import type { SearchKey } from '../../store/query/types.js';
import { copyMessages, fetchWhole } from '../../store/transfer.js';
import { withFolder } from '../../store/with-folder.js';
import { reportProgress } from '../../system/progress.js';
import type { Services } from '../services.js';
import { anyOf, IS_DELETED, IS_UNSEEN, not } from '../views/search-keys.js';

type Parts = Pick<Services, 'stores' | 'openFolders'>;

export const EVERY_MESSAGE: SearchKey = { type: 'and', keys: [] };
const READ_MESSAGES: SearchKey = not(anyOf(IS_UNSEEN, IS_DELETED));

export function countMatches(
  parts: Parts,
  name: MailboxName,
  key: SearchKey,
  signal?: AbortSignal,
): Promise<number> {
  return reading(parts, name, async (folder) => (await search(folder, key, signal)).length, signal);
}

export function copyFolder(
  parts: Parts,
  from: MailboxName,
  to: MailboxName,
  signal?: AbortSignal,
): Promise<number> {
  const copy = async (folder: Folder): Promise<number> =>
    (await copyMessages(parts.stores, folder, Array.from(await folder.uids(signal)), to, signal)).length;
  return reading(parts, from, copy, signal);
}

/** The folder as an mbox file with its flags, a message at a time. */
export async function* asMbox(parts: Parts, name: MailboxName, signal: AbortSignal): AsyncIterable<Buffer> {
  const held = parts.openFolders.opened(name);
  const folder = held ?? (await parts.stores.of(name).open(name, { readOnly: true }, signal));
  try {
    const uids = await folder.uids(signal);
    for (const [done, uid] of uids.entries()) {
      reportProgress(signal, done, uids.length);
      const message = await fetchWhole(folder, uid, signal);
      yield frameMessage(fromFraming, message, { flags: message.flags ?? [], uid: 0 }, '\n');
    }
  } finally {
    if (!held) await folder.close();
  }
}

export async function readUids(folder: Folder, signal?: AbortSignal): Promise<number[]> {
  return Array.from(await search(folder, READ_MESSAGES, signal));
}

/** The originals are marked deleted only once every copy is safe, and are left for an expunge to remove. */
export async function fileAway(
  { stores }: Parts,
  folder: Folder,
  uids: readonly number[],
  to: MailboxName,
  signal?: AbortSignal,
): Promise<void> {
  await copyMessages(stores, folder, uids, to, signal);
  await folder.changeFlags(uids, { add: [DELETED] });
}

/** Changes nothing, and sees the flags that the user has changed but that are not yet written. */
function reading<Result>(
  { stores, openFolders }: Parts,
  name: MailboxName,
  job: (folder: Folder) => Promise<Result>,
  signal: AbortSignal | undefined,
): Promise<Result> {
  const held = openFolders.opened(name);
  return held ? job(held) : withFolder(stores, name, { readOnly: true }, job, signal);
}
