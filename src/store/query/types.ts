/** A set such as `1,3:9,12:*`, as inclusive ranges. `*` is Infinity. */
export type NumberSet = readonly (readonly [first: number, last: number])[];

/** RFC 3501 section 6.4.4 as a tree. Text matches are substrings of the decoded text, whatever the case. */
export type SearchKey =
  | { readonly type: 'and'; readonly keys: readonly SearchKey[] } // no keys: every message
  | { readonly type: 'or'; readonly keys: readonly SearchKey[] }
  | { readonly type: 'not'; readonly key: SearchKey }
  | { readonly type: 'flag'; readonly flag: string }
  // From, To, Cc, Bcc and Subject are tidied first, as by the keys of those names, unless `asWritten`.
  | { readonly type: 'header'; readonly field: string; readonly text: string; readonly asWritten?: boolean }
  | { readonly type: 'body' | 'text'; readonly text: string }
  | { readonly type: 'larger' | 'smaller'; readonly size: number }
  | { readonly type: 'received' | 'sent'; readonly relation: 'before' | 'on' | 'since'; readonly day: Day }
  | { readonly type: 'uid' | 'number'; readonly set: NumberSet };

/** A calendar day with no time or zone. Months count from 1. */
export interface Day {
  readonly year: number;
  readonly month: number;
  readonly day: number;
}

export interface SortKey {
  readonly field: 'arrival' | 'date' | 'from' | 'subject' | 'to' | 'cc' | 'size';
  readonly reverse?: boolean;
}

export type ThreadAlgorithm = 'references' | 'orderedsubject';

/**
 * A forest in depth-first order, kept flat so that no depth can overflow the stack. Depth 0 starts a thread.
 * UID 0 stands for a missing parent that holds its children together.
 */
export interface Threads {
  readonly uids: Uint32Array;
  readonly depths: Uint32Array;
}
