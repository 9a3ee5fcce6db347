// Pine's monthly tidying: sent-mail becomes sent-mail-nov-2026, and the folders of earlier months may go.
import type { Settings } from '../../config/settings.js';
import { hasCode, MailError } from '../../system/errors.js';
import type { Services } from '../services.js';
import type { NamedFolder } from './folder-names.js';

type Parts = Pick<Services, 'settings' | 'folderNames' | 'filing' | 'stores'>;

const MONTH_NAMES = ['jan', 'feb', 'mar', 'apr', 'may', 'jun', 'jul', 'aug', 'sep', 'oct', 'nov', 'dec'];
const MONTHS = MONTH_NAMES.length;
/** The record counts years as C's `struct tm` does. */
const FIRST_YEAR = 1900;

export interface PrunedFolder {
  readonly folder: NamedFolder;
  /** For the questions. */
  readonly kind: 'SENT mail' | 'READ mail' | 'mail';
}

export interface PruningPlan {
  /** Last month's name for it. Null when that is taken, or there is no mail to move. */
  readonly archive: NamedFolder | null;
  /** Oldest first. */
  readonly older: readonly NamedFolder[];
}

/** Months since the year 0. */
const monthOf = (date: Date): number => date.getFullYear() * MONTHS + date.getMonth();

export function pruningState(settings: Settings, now: Date): 'unrecorded' | 'due' | 'done' {
  const [, year, month] = /^(\d+)\.(\d+)$/.exec(settings.text('last-time-prune-questioned')) ?? [];
  if (!year || !month) return 'unrecorded';
  return (Number(year) + FIRST_YEAR) * MONTHS + Number(month) - 1 < monthOf(now) ? 'due' : 'done';
}

/** Gives the note of `Settings.save`. */
export function recordPruning(settings: Settings, now: Date): Promise<string | null> {
  const record = `${now.getFullYear() - FIRST_YEAR}.${now.getMonth() + 1}`;
  return settings.save('last-time-prune-questioned', () => [record]);
}

/**
 * Notes this month, so that the next can be told from it. Nobody's pinerc is made or touched for this unless they have
 * a folder on this machine to prune or have set a rule, and nobody is troubled if it cannot be written.
 */
export async function startPruningRecord(parts: Parts, now: Date): Promise<void> {
  const { settings, filing } = parts;
  if (!settings.pinercExists) return;
  try {
    const local = prunedFolders(parts).filter(({ folder }) => !folder.name.server);
    const found = await Promise.all(local.map(({ folder }) => filing.exists(folder.name)));
    if (found.includes(true) || settings.source('pruning-rule') !== 'default')
      await recordPruning(settings, now);
  } catch (error) {
    if (!(error instanceof MailError)) throw error;
  }
}

export function prunedFolders({ settings, folderNames }: Parts): PrunedFolder[] {
  const named = [
    { typed: settings.text('default-fcc'), kind: 'SENT mail' } as const,
    { typed: settings.text('read-message-folder'), kind: 'READ mail' } as const,
    ...settings.list('pruned-folders').map((typed) => ({ typed, kind: 'mail' }) as const),
  ];
  return named
    .filter(({ typed }, index) => typed !== '' && named.findIndex((each) => each.typed === typed) === index)
    .map(({ typed, kind }) => ({ folder: folderNames.resolve(typed), kind }))
    .filter(({ folder }) => !folderNames.isInbox(folder));
}

export async function planPruning(
  parts: Parts,
  folder: NamedFolder,
  now: Date,
  signal?: AbortSignal,
): Promise<PruningPlan> {
  const { settings, folderNames, filing } = parts;
  const sibling = (ending: string): NamedFolder => folderNames.resolve(`${folder.label}-${ending}`);
  const prefix = `${folder.name.server ? folder.name.text : folder.name.path}-`;
  const found = await filing.matching({ label: '', prefix, suffix: '' }, '%', signal);
  const older = found
    .flatMap(({ label, isDirectory }) => {
      const month = isDirectory ? null : monthNamed(label);
      return month === null || month >= monthOf(now) ? [] : [{ month, folder: sibling(label) }];
    })
    .sort((one, other) => one.month - other.month);

  const lastMonth = monthOf(now) - 1;
  const isWanted = !older.some(({ month }) => month === lastMonth) && (await hasMail(parts, folder, signal));
  return {
    archive: isWanted ? sibling(nameOfMonth(lastMonth, settings.feature('prune-uses-yyyy-mm'))) : null,
    older: older.map((each) => each.folder),
  };
}

/** Leaves an empty folder under the old name. */
export async function archiveFolder(
  { filing }: Parts,
  folder: NamedFolder,
  archive: NamedFolder,
): Promise<void> {
  await filing.renameWithSubscriptions(folder.name, archive.name, null);
  await filing.create(folder.name).catch((error: unknown) => {
    // Some servers make their Sent folder again by themselves.
    if (!hasCode(error, 'exists')) throw error;
  });
}

async function hasMail({ stores }: Parts, { name }: NamedFolder, signal?: AbortSignal): Promise<boolean> {
  try {
    return (await stores.of(name).status(name, signal)).messages > 0;
  } catch (error) {
    if (hasCode(error, 'not-found')) return false;
    throw error;
  }
}

function nameOfMonth(month: number, isNumeric: boolean): string {
  const [year, index] = [Math.floor(month / MONTHS), month % MONTHS];
  return isNumeric ? `${year}-${String(index + 1).padStart(2, '0')}` : `${MONTH_NAMES[index]}-${year}`;
}

/** Either spelling, since the user may have changed from one to the other. */
function monthNamed(ending: string): number | null {
  const year = Number(/\d{4}/.exec(ending)?.[0]);
  const months = Number.isNaN(year) ? [] : MONTH_NAMES.map((_, index) => year * MONTHS + index);
  const spellings = (month: number): string[] => [nameOfMonth(month, true), nameOfMonth(month, false)];
  return months.find((month) => spellings(month).includes(ending.toLowerCase())) ?? null;
}
