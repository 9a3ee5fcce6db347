// How a summary is worded, in the index and in `-list` alike.
import type { Summary } from '../../store/contract.js';
import type { Identity } from '../identity.js';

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
