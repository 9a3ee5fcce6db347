import { showAddress, parseAddressList, splitAddressList } from '../message/address.js';
import { MailError } from '../system/errors.js';
import { oneLine } from '../text/safe-text.js';
import type { Contact } from './book-format.js';
import { expandAddresses, nicknameKey } from './expand.js';

/** What means something else in an address field. A leading `#` marks a deleted entry. */
const NOT_IN_NICKNAME = /^#|[\s\p{Cc},@";:()[\]<>\\]/u;

/** Any domain will do for telling whether a bare word could be an address. */
const SOME_DOMAIN = 'localhost';

/**
 * The contact as it can be stored, or a MailError. What it has in common with `old` is not judged again,
 * so that an odd entry from another program can still be edited.
 */
export function checkContact(
  typed: Contact,
  old: Contact | null,
  isTaken: (key: string) => boolean,
): Contact {
  const nickname = oneLine(typed.nickname);
  if (nickname !== old?.nickname) checkNickname(nickname, isTaken);

  const known = new Set(old?.addresses);
  const addresses = typed.addresses.flatMap((text) =>
    known.has(text) ? [text] : splitAddressList(oneLine(text)).flatMap(checkAddress),
  );
  if (addresses.length === 0) throw new MailError('usage', 'An address book entry needs an address');

  return {
    nickname,
    fullName: oneLine(typed.fullName),
    addresses,
    fcc: oneLine(typed.fcc),
    comment: oneLine(typed.comment),
  };
}

export function isUsableNickname(nickname: string): boolean {
  return nickname !== '' && !NOT_IN_NICKNAME.test(nickname);
}

function checkNickname(nickname: string, isTaken: (key: string) => boolean): void {
  const stray = NOT_IN_NICKNAME.exec(nickname)?.[0];
  if (stray !== undefined) {
    const rule = stray === '#' ? 'start with #' : `contain ${stray.trim() || 'a space'}`;
    throw new MailError('usage', `Bad nickname "${nickname}": it cannot ${rule}`);
  }
  const key = nicknameKey(nickname);
  if (key !== '' && isTaken(key)) {
    throw new MailError('exists', `The nickname ${nickname} is already in the address book`);
  }
}

/** Spells the addresses afresh, because a stray quote or bracket in one would swallow the rest of a list. */
function checkAddress(item: string): string[] {
  expandAddresses(item, [], SOME_DOMAIN);
  return parseAddressList(item).map(showAddress);
}
