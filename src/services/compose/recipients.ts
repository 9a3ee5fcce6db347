// From what is typed in an address field to the addresses that it stands for.
import { displayName } from '../../contacts/expand.js';
import { type Address, parseAddressList, splitAddressList } from '../../message/address.js';
import { MailError } from '../../system/errors.js';
import type { Services } from '../services.js';

/** `contacts.expand`, by the rules for a message that is being written. */
export async function expandField(
  { contacts, settings }: Pick<Services, 'contacts' | 'settings'>,
  typed: string,
): Promise<{ addresses: Address[]; fcc: string | null }> {
  const checked = settings.feature('compose-rejects-unqualified-addrs') ? parseAddressList(typed) : [];
  for (const { name, address } of checked) {
    if (address === '' || address.includes('@')) continue;
    if (name === '' && (await contacts.withNickname(address))) continue;
    throw new MailError('usage', `"${address}" is not in the address book, and has no @domain`);
  }
  return contacts.expand(typed);
}

/** What an empty To says for an Lcc that starts with a list's nickname: `Book Club: ;`. Otherwise empty. */
export async function listHeading(
  { contacts }: Pick<Services, 'contacts'>,
  typedLcc: string,
): Promise<string> {
  const [first = ''] = splitAddressList(typedLcc);
  const contact = (await contacts.withNickname(first.trim()))?.contact;
  if (!contact || contact.addresses.length < 2) return '';
  return emptyGroup(displayName(contact.fullName) || contact.nickname);
}

export function emptyGroup(name: string): string {
  return `${/[()<>[\]:;@\\,."]/.test(name) ? `"${name.replace(/["\\]/g, '\\$&')}"` : name}: ;`;
}
