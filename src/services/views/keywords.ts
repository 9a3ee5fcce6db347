import { labelledItem, splitLabel } from '../../config/collections.js';
import type { Settings } from '../../config/settings.js';
import { hasFlag } from '../../store/flags.js';
import { graphemes } from '../../text/width.js';

export interface Keyword {
  /** As it is stored. */
  readonly flag: string;
  readonly label: string;
}

export function configuredKeywords(settings: Settings): Keyword[] {
  return settings.list('keywords').map((item) => {
    const { label, value } = splitLabel(item);
    return { flag: value, label: label ?? value };
  });
}

/** Only the user's own: the keywords that other programs keep for themselves would be noise. */
export function keywordsAmong(flags: readonly string[], keywords: readonly Keyword[]): Keyword[] {
  return keywords.filter(({ flag }) => hasFlag(flags, flag));
}

export function initialOf({ label }: Keyword): string {
  return graphemes(label)[0] ?? '';
}

/** The keyword that has this label, name or initial. Failing that, the text is itself a keyword. */
export function findKeyword(typed: string, keywords: readonly Keyword[]): Keyword {
  const having = (name: (keyword: Keyword) => string): Keyword | undefined =>
    keywords.find((keyword) => name(keyword).toLowerCase() === typed.toLowerCase());
  return (
    having(({ label }) => label) ??
    having(({ flag }) => flag) ??
    having(initialOf) ?? { flag: typed, label: typed }
  );
}

/** Adds it to the user's own, unless it is one already. Gives a note if that could not be saved. */
export async function addKeyword(settings: Settings, { flag, label }: Keyword): Promise<string | null> {
  if (keywordsAmong([flag], configuredKeywords(settings)).length > 0) return null;
  return settings.save('keywords', (written) => [
    ...written,
    labelledItem(label === flag ? null : label, flag),
  ]);
}
