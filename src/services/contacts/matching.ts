import { type Contact, isDistributionList } from '../../contacts/book-format.js';
import { displayName } from '../../contacts/expand.js';
import { Slices } from '../../system/slices.js';

export type ContactField = keyof Contact | 'all';

const wordsOf = new WeakMap<Contact, string>();

/** Without case or accents, so that `zoe` finds Zoë. */
function folded(text: string): string {
  const lower = text.toLowerCase();
  return /[^ -~]/.test(lower) ? lower.normalize('NFD').replace(/[\u0300-\u036f]/g, '') : lower;
}

function spaced(text: string): string {
  return ` ${folded(text)}`.replace(/[\s,"<>()-]+/g, ' ');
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
export async function startingWith(
  typed: string,
  contacts: readonly Contact[],
  limit: number,
): Promise<{ contact: Contact; rank: number }[]> {
  const start = spaced(typed).trimEnd();
  const wanted = start.match(/ [^ ]+/g);
  if (!wanted) return [];
  const ranks: Contact[][] = [[], [], []];
  const slices = new Slices(undefined);
  for (const contact of contacts) {
    let words = wordsOf.get(contact);
    if (words === undefined) {
      const address = isDistributionList(contact) ? '' : (contact.addresses[0] ?? '');
      words = `${spaced(contact.nickname)}\n${spaced(`${contact.fullName} ${address}`)}`;
      wordsOf.set(contact, words);
      if (slices.due) await slices.pause();
    }
    if (!wanted.every((word) => words.includes(word))) continue;
    const rank = words.startsWith(start) ? Number(words[start.length] !== '\n') : 2;
    ranks[rank]?.push(contact);
  }
  return ranks.flatMap((found, rank) => found.slice(0, limit).map((contact) => ({ contact, rank })));
}
