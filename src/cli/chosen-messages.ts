import type { Folder } from '../store/contract.js';
import { parseNumberSet, resolveNumberSet } from '../store/query/number-set.js';
import { parseSearch } from '../store/query/parse-search.js';
import { search } from '../store/query/search.js';
import type { NumberSet } from '../store/query/types.js';
import { indexOfUid } from '../store/uid-list.js';
import { MailError } from '../system/errors.js';
import { counted } from '../text/plural.js';
import { type CommandLine, usageError } from './command-line.js';

export interface ChosenMessage {
  readonly number: number;
  readonly uid: number;
}

/** Checks `-messages` and `-search` at once, and gives the way to apply them. With both, a message must meet both. */
export function messageChoice(
  commandLine: CommandLine,
): ((folder: Folder) => Promise<ChosenMessage[]>) | null {
  const [setText, keys] = [commandLine.text('messages'), commandLine.text('search')];
  if (setText === undefined && keys === undefined) return null;
  const set = parseNumberSet(setText ?? '1:*');
  const wanted = keys === undefined ? null : parseSearch(keys);
  return async (folder) => {
    const uids = await folder.uids();
    const chosen = existingNumbers(set, uids.length, folder).map((number) => ({
      number,
      uid: uids[number - 1] ?? 0,
    }));
    if (!wanted) return chosen;
    const found = await search(folder, wanted);
    return chosen.filter(({ uid }) => indexOfUid(found, uid) >= 0);
  };
}

export function requiredChoice(commandLine: CommandLine): (folder: Folder) => Promise<ChosenMessage[]> {
  const choice = messageChoice(commandLine);
  if (!choice) throw usageError(`-${commandLine.mode} needs -messages SET or -search KEYS`);
  return choice;
}

/** A number past the end is refused: IMAP would read `9:*` in a folder of five as the fifth. `1:*` is always all. */
export function existingNumbers(set: NumberSet, count: number, folder: Folder): number[] {
  const named = set.filter(([first, last]) => first !== 1 || last !== Infinity).flat();
  const missing = named.find((number) => number !== Infinity && number > count);
  if (missing === undefined) return resolveNumberSet(set, count);
  throw new MailError(
    'not-found',
    `No message ${missing}: ${folder.name.text} has ${counted(count, 'message')}`,
  );
}
