import type { FlagChange } from './contract.js';

export const SEEN = '\\Seen';
export const ANSWERED = '\\Answered';
export const FLAGGED = '\\Flagged';
export const DELETED = '\\Deleted';
export const DRAFT = '\\Draft';
export const RECENT = '\\Recent';
export const FORWARDED = '$Forwarded';

/** The system flags that a client may set; `\Recent` is the store's own. */
export const SYSTEM_FLAGS: readonly string[] = [SEEN, ANSWERED, FLAGGED, DELETED, DRAFT];

/** Flags and keywords are the same whatever their case (RFC 3501 section 9). */
export function hasFlag(flags: readonly string[], flag: string): boolean {
  const wanted = flag.toLowerCase();
  return flags.some((each) => each.toLowerCase() === wanted);
}

export function applyFlagChange(flags: readonly string[], change: FlagChange): string[] {
  const isSet = 'set' in change;
  const result = flags.filter((flag) => flag === RECENT || (!isSet && !hasFlag(change.remove ?? [], flag)));
  for (const flag of isSet ? change.set : (change.add ?? [])) {
    if (!hasFlag(result, flag) && !hasFlag([RECENT], flag)) result.push(flag);
  }
  return result;
}
