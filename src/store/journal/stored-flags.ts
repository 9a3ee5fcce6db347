import { MailError } from '../../system/errors.js';
import { hasFlag, RECENT, SYSTEM_FLAGS } from '../flags.js';

/** An IMAP atom, though letters beyond ASCII are let through. */
export const KEYWORD: RegExp = /^[^\0- \x7f(){%*"\\\]]+$/;
/** As many as Alpine has room for in one folder. */
export const ALPINE_KEYWORDS = 30;

export function keywordsOf(flags: readonly string[]): string[] {
  return flags.filter((flag) => !flag.startsWith('\\'));
}

/** Spells system flags the usual way, and refuses what a line of the file could not hold. */
export function storableFlags(flags: readonly string[]): string[] {
  return flags.map((flag) => {
    const system = [...SYSTEM_FLAGS, RECENT].find((name) => hasFlag([flag], name));
    if (system !== undefined || KEYWORD.test(flag)) return system ?? flag;
    throw new MailError('usage', `${JSON.stringify(flag)} is not a flag or a keyword`);
  });
}

/** Those of `keywords` that `listed` lacks, once each. */
export function unlistedKeywords(listed: readonly string[], keywords: readonly string[]): string[] {
  const unlisted: string[] = [];
  for (const keyword of new Set(keywords)) {
    if (!hasFlag(listed, keyword) && !hasFlag(unlisted, keyword)) unlisted.push(keyword);
  }
  return unlisted;
}

export function areSameFlags(one: readonly string[], other: readonly string[]): boolean {
  return one === other || (one.length === other.length && one.every((flag) => other.includes(flag)));
}
