import { oneLine, safeText } from '../../text/safe-text.js';
import { parseAddressGroups, showAddress, type Address, type AddressGroup } from '../address.js';
import type { Header, HeaderField } from '../header.js';

const SHOWN_FIELDS = ['Date', 'From', 'Reply-To', 'To', 'Cc', 'Bcc', 'Newsgroups', 'Followup-To', 'Subject'];
const ADDRESS_FIELDS = new Set(['From', 'Reply-To', 'To', 'Cc', 'Bcc']);

/** The fields that the viewer shows, in Pine's order: decoded, and safe for a terminal. */
export function shownHeaders(header: Header): HeaderField[] {
  const valueOf = (name: string): string =>
    ADDRESS_FIELDS.has(name)
      ? header.all(name).flatMap(parseAddressGroups).map(showGroup).join(', ')
      : header.text(name);
  return SHOWN_FIELDS.map((name) => ({ name, value: safeText(oneLine(valueOf(name))) })).filter(
    ({ name, value }) => value !== '' && !(name === 'Reply-To' && valueOf(name) === valueOf('From')),
  );
}

function showGroup({ name, addresses }: AddressGroup): string {
  const members = addresses.map(showMember).join(', ');
  return name === null ? members : `${name}:${members === '' ? '' : ' '}${members};`;
}

function showMember(member: Address): string {
  return member.address === '' ? member.name : showAddress(member);
}
