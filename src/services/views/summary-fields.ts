// How a summary is worded, in the index and in `-list` alike.
import type { Summary } from '../../store/contract.js';
import { ANSWERED, DELETED, FLAGGED, FORWARDED, hasFlag, SEEN } from '../../store/flags.js';
import type { Identity } from '../identity.js';
import type { Services } from '../services.js';

export type MessageState = 'deleted' | 'answered' | 'forwarded' | 'new' | 'seen';

const STATE_MARKS: Readonly<Record<MessageState, string>> = {
  deleted: 'D',
  answered: 'A',
  forwarded: 'F',
  new: 'N',
  seen: ' ',
};

/** The one thing most worth saying about a message's flags. */
export function messageState(flags: readonly string[]): MessageState {
  if (hasFlag(flags, DELETED)) return 'deleted';
  if (hasFlag(flags, ANSWERED)) return 'answered';
  if (hasFlag(flags, FORWARDED)) return 'forwarded';
  return hasFlag(flags, SEEN) ? 'seen' : 'new';
}

/** Pine's three status columns, as `+ N`. */
export function statusMarks(
  { flags, header }: Summary,
  { identity, settings }: Pick<Services, 'identity' | 'settings'>,
): string {
  const namesMe = (field: string): boolean => header.addresses(field).some((each) => identity.isMine(each));
  let attention = ' ';
  if (hasFlag(flags, FLAGGED)) attention = '*';
  else if (namesMe('to')) attention = '+';
  else if (settings.feature('mark-for-cc') && namesMe('cc')) attention = '-';
  return `${attention} ${STATE_MARKS[messageState(flags)]}`;
}

/** The sender, or `To: name` for the user's own mail. */
export function correspondent({ header }: Summary, identity: Identity): string {
  const [from] = header.addresses('from');
  if (from && !identity.isMine(from)) return from.name || from.address;
  const [to] = [...header.addresses('to'), ...header.addresses('cc')];
  const recipient = to ? to.name || to.address : header.text('newsgroups');
  return recipient ? `To: ${recipient}` : from?.name || from?.address || '';
}

/** At most five characters: `(224)`, `(12K)`, `(.3M)`, `(45M)`. */
export function shortSize(bytes: number): string {
  if (bytes < 1000) return `(${bytes})`;
  if (bytes < 99_500) return `(${Math.round(bytes / 1e3)}K)`;
  if (bytes < 950_000) return `(.${Math.round(bytes / 1e5)}M)`;
  if (bytes < 99_500_000) return `(${Math.round(bytes / 1e6)}M)`;
  return bytes < 950e6 ? `(.${Math.round(bytes / 1e8)}G)` : `(${Math.round(bytes / 1e9)}G)`;
}
