// Changes to `incoming-folders`. Each gives the note of `Settings.save`.
import { labelledItem, splitLabel } from '../../config/collections.js';
import { expandVariables } from '../../config/value-syntax.js';
import { MailError } from '../../system/errors.js';
import type { Services } from '../services.js';
import { INBOX, type NamedFolder } from './folder-names.js';

type Parts = Pick<Services, 'settings' | 'environment' | 'folderNames' | 'openFolders'>;

export function requireFreeNickname({ folderNames }: Parts, nickname: string): void {
  if (nickname.toUpperCase() !== INBOX && !folderNames.incoming.some(({ label }) => label === nickname))
    return;
  throw new MailError('exists', `There is already an incoming folder called "${nickname}"`);
}

export function addIncoming(parts: Parts, nickname: string | null, fullName: string): Promise<string | null> {
  return save(parts, (written) => [...written, labelledItem(nickname, fullName)]);
}

export function removeIncoming(parts: Parts, folder: NamedFolder): Promise<string | null> {
  return save(parts, (written) => written.toSpliced(positionOf(parts, written, folder), 1));
}

export function renameIncoming(parts: Parts, folder: NamedFolder, nickname: string): Promise<string | null> {
  return save(parts, (written) => {
    const position = positionOf(parts, written, folder);
    // The name stays as it was written, with any variables in it.
    const { value } = splitLabel(written[position] ?? '');
    return written.with(position, labelledItem(nickname, value, { keepsVariables: true }));
  });
}

export function swapIncoming(parts: Parts, one: NamedFolder, other: NamedFolder): Promise<string | null> {
  return save(parts, (written) => {
    const [first, second] = [positionOf(parts, written, one), positionOf(parts, written, other)];
    return written.with(first, written[second] ?? '').with(second, written[first] ?? '');
  });
}

async function save(
  { settings, openFolders }: Parts,
  change: (written: readonly string[]) => string[],
): Promise<string | null> {
  const note = await settings.save('incoming-folders', change);
  void openFolders.incoming.refresh();
  return note;
}

function positionOf(
  { folderNames, environment }: Parts,
  written: readonly string[],
  folder: NamedFolder,
): number {
  const position = written.findIndex((item) => {
    const { label, name } = folderNames.incomingFolder(expandVariables(item, environment));
    return label === folder.label && name.text === folder.name.text;
  });
  if (position >= 0) return position;
  throw new MailError(
    'not-found',
    `Cannot change "${folder.label}": it is inherited from another settings file, or has been taken out of yours`,
  );
}
