import { oneLine, safeText } from '../../text/safe-text.js';
import { parseAddressGroups, showAddress, type Address, type AddressGroup } from '../address.js';
import { decodeWords } from '../encoded-words.js';
import type { Header, HeaderField } from '../header.js';

const SHOWN_FIELDS = ['Date', 'From', 'Reply-To', 'To', 'Cc', 'Bcc', 'Newsgroups', 'Followup-To', 'Subject'];
const ADDRESS_FIELDS = new Set(['from', 'reply-to', 'to', 'cc', 'bcc']);

/**
 * The fields that the viewer shows, decoded and safe for a terminal: Pine's own in its order, or those that are
 * `chosen`. A choice that starts with `all-except` names the fields to leave out.
 */
export function shownHeaders(header: Header, chosen: readonly string[] = []): HeaderField[] {
  const fields = chosen.length === 0 ? usualFields(header) : chosenFields(header, chosen);
  return fields
    .map(({ name, value }) => ({ name, value: safeText(oneLine(value)) }))
    .filter(({ value }) => value !== '');
}

function usualFields(header: Header): HeaderField[] {
  const valueOf = (name: string): string =>
    ADDRESS_FIELDS.has(name.toLowerCase()) ? showAddresses(header.all(name)) : header.text(name);
  return SHOWN_FIELDS.map((name) => ({ name, value: valueOf(name) })).filter(
    ({ name, value }) => !(name === 'Reply-To' && value === valueOf('From')),
  );
}

function chosenFields(header: Header, chosen: readonly string[]): HeaderField[] {
  const names = chosen.map((name) => name.toLowerCase().replace(/:$/, ''));
  const all = header.fields();
  const fields =
    names[0] === 'all-except'
      ? all.filter(({ name }) => !names.includes(name.toLowerCase()))
      : names.flatMap((wanted) => all.filter(({ name }) => name.toLowerCase() === wanted));
  return fields.map(({ name, value }) => ({
    name,
    value: ADDRESS_FIELDS.has(name.toLowerCase()) ? showAddresses([value]) : decodeWords(value),
  }));
}

function showAddresses(values: readonly string[]): string {
  return values.flatMap(parseAddressGroups).map(showGroup).join(', ');
}

function showGroup({ name, addresses }: AddressGroup): string {
  const members = addresses.map(showMember).join(', ');
  return name === null ? members : `${name}:${members === '' ? '' : ' '}${members};`;
}

function showMember(member: Address): string {
  return member.address === '' ? member.name : showAddress(member);
}
