// The marks at the left of the index, for one message or for all those under a collapsed line.
import type { Summary } from '../../store/contract.js';
import { ANSWERED, DELETED, FLAGGED, FORWARDED, hasFlag, RECENT, SEEN } from '../../store/flags.js';
import type { Services } from '../services.js';

export type MessageState = 'deleted' | 'answered' | 'forwarded' | 'new' | 'seen';
export type Share = 'none' | 'some' | 'all';
/** How the user is named among the recipients. */
export type Addressing = '+' | '-' | ' ';

export interface Status {
  /** Each different set of flags that the messages have. */
  readonly flagSets: readonly (readonly string[])[];
  readonly addressing: Addressing;
}

type Test = (flags: readonly string[]) => boolean;
export type Reader = Pick<Services, 'identity' | 'settings'>;

const STATE_MARKS: Readonly<Record<MessageState, string>> = {
  deleted: 'D',
  answered: 'A',
  forwarded: 'F',
  new: 'N',
  seen: ' ',
};

const having =
  (flag: string): Test =>
  (flags) =>
    hasFlag(flags, flag);
const isUnseen: Test = (flags) => !hasFlag(flags, SEEN);
const isRecent = having(RECENT);

export function statusOf(summary: Summary, reader: Reader): Status {
  return { flagSets: [summary.flags], addressing: addressingOf([summary], reader) };
}

export function addressingOf(summaries: readonly Summary[], { identity, settings }: Reader): Addressing {
  const namesMe = (field: string): boolean =>
    summaries.some(({ header }) => header.addresses(field).some((each) => identity.isMine(each)));
  if (namesMe('to')) return '+';
  return settings.feature('mark-for-cc') && namesMe('cc') ? '-' : ' ';
}

export function shareWith(flagSets: Status['flagSets'], flag: string): Share {
  return share(flagSets, having(flag));
}

function share(flagSets: Status['flagSets'], test: Test): Share {
  if (!flagSets.some(test)) return 'none';
  return flagSets.every(test) ? 'all' : 'some';
}

/** The one thing most worth saying: what is true of them all, or that one is still unread. */
export function stateOf(flagSets: Status['flagSets']): MessageState {
  if (shareWith(flagSets, DELETED) === 'all') return 'deleted';
  if (shareWith(flagSets, ANSWERED) === 'all') return 'answered';
  if (shareWith(flagSets, FORWARDED) === 'all') return 'forwarded';
  return flagSets.some((flags) => isUnseen(flags) && !hasFlag(flags, DELETED)) ? 'new' : 'seen';
}

/** Pine's three status columns, as `+ N`. */
export function briefMarks({ flagSets, addressing }: Status): string {
  return `${flagSets.some(having(FLAGGED)) ? '*' : addressing} ${STATE_MARKS[stateOf(flagSets)]}`;
}

/** Six columns, as `+ *NAD`, with a small letter for what is true of only some. `imap` tells recent from unseen. */
export function fullMarks({ flagSets, addressing }: Status, kind: 'full' | 'imap'): string {
  const letter = (mark: string, test: Test): string =>
    ({ none: '', some: mark.toLowerCase(), all: mark })[share(flagSets, test)];
  const newness =
    kind === 'full'
      ? letter('N', isUnseen)
      : letter('N', (flags) => isUnseen(flags) && isRecent(flags)) ||
        letter('U', isUnseen) ||
        letter('R', isRecent);
  const marks = [
    letter('*', having(FLAGGED)),
    newness,
    letter('A', having(ANSWERED)),
    letter('D', having(DELETED)),
  ];
  return `${addressing} ${marks.map((mark) => mark || ' ').join('')}`;
}
