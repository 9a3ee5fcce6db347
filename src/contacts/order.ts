import type { BookOrder } from '../config/address-book-order.js';
import { type Contact, isDistributionList } from './book-format.js';

/** Under `dont-sort` all are equal, so a stable sort moves nothing and a new entry goes last. */
export function comparer(order: BookOrder): (one: Contact, other: Contact) => number {
  if (order === 'dont-sort') return () => 0;
  const collator = new Intl.Collator('en');
  const areListsLast = order.endsWith('-with-lists-last');
  const [first, second] = order.startsWith('nickname') ? [nicknameOf, nameOf] : [nameOf, nicknameOf];
  return (one, other) =>
    (areListsLast ? Number(isDistributionList(one)) - Number(isDistributionList(other)) : 0) ||
    collator.compare(first(one), first(other)) ||
    collator.compare(second(one), second(other));
}

function nameOf({ fullName, nickname }: Contact): string {
  return (fullName.startsWith('"') ? fullName.slice(1) : fullName) || nickname;
}

function nicknameOf({ nickname }: Contact): string {
  return nickname;
}
