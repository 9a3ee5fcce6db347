import { type Contact, isDistributionList } from '../../contacts/book-format.js';
import { displayName } from '../../contacts/expand.js';

export type ContactField = keyof Contact | 'all';

const WORD_GAP = /[\s,"<>()-]/;

const searchLines = new WeakMap<readonly Contact[], readonly string[]>();

/** Without case or accents, so that `zoe` finds Zoë. */
function folded(text: string): string {
  const lower = text.toLowerCase();
  return /[^ -~]/.test(lower) ? lower.normalize('NFD').replace(/[\u0300-\u036f]/g, '') : lower;
}

/** A name is found both as it is stored and as it is shown. */
export function fieldText(contact: Contact, field: ContactField): string {
  const { nickname, fullName, addresses, fcc, comment } = contact;
  const names = `${fullName}\n${displayName(fullName)}`;
  if (field === 'all') return `${nickname}\n${names}\n${addresses.join(', ')}\n${fcc}\n${comment}`;
  return field === 'fullName' ? names : [contact[field]].flat().join(', ');
}

export function containing(text: string, field: ContactField): (contact: Contact) => boolean {
  const wanted = folded(text);
  return (contact) => folded(fieldText(contact, field)).includes(wanted);
}

/**
 * The entries in which each typed word starts the nickname, a word of the name, or the address. Rank 0 is a whole
 * nickname and 1 the start of one. A list is not found by its members.
 */
export function startingWith(
  typed: string,
  contacts: readonly Contact[],
  limit: number,
): { contact: Contact; rank: number }[] {
  const start = folded(typed).trim();
  const words = start.split(WORD_GAP).filter((word) => word !== '');
  if (words.length === 0) return [];
  const lines = searchLines.get(contacts) ?? contacts.map(searchLine);
  searchLines.set(contacts, lines);
  const ranks: Contact[][] = [[], [], []];
  contacts.forEach((contact, index) => {
    const line = lines[index] ?? '';
    if (!words.every((word) => hasWordStarting(line, word))) return;
    ranks[line.startsWith(start) ? Number(line[start.length] !== '\t') : 2]?.push(contact);
  });
  return ranks.flatMap((found, rank) => found.slice(0, limit).map((contact) => ({ contact, rank })));
}

function searchLine(contact: Contact): string {
  const address = isDistributionList(contact) ? '' : (contact.addresses[0] ?? '');
  return folded(`${contact.nickname}\t${contact.fullName} ${address}`);
}

function hasWordStarting(line: string, start: string): boolean {
  for (let at = line.indexOf(start); at !== -1; at = line.indexOf(start, at + 1)) {
    if (at === 0 || WORD_GAP.test(line.charAt(at - 1))) return true;
  }
  return false;
}
