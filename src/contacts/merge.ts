import { parseAddressList, showAddress } from '../message/address.js';
import { MailError } from '../system/errors.js';
import { Slices } from '../system/slices.js';
import type { BookContent } from './book-content.js';
import type { Contact } from './book-format.js';
import { checkContact, isUsableNickname } from './check-contact.js';
import { displayName, nicknameKey } from './expand.js';

/** An entry from a file or another book, not yet checked. */
export interface Incoming {
  /** How to name it to the user, as `Row 4 (Ann Lee)`. */
  readonly origin: string;
  readonly contact: Contact;
  /** Why it cannot be used, worded to follow a colon. */
  readonly problem?: string;
}

export interface MergeReport {
  readonly added: readonly Contact[];
  /** How many the book had already. */
  readonly known: number;
  /** A line for each one that could not be used. */
  readonly skipped: readonly string[];
  /** A line for each thing that was not taken as it came. */
  readonly notes: readonly string[];
}

/**
 * Picks the entries that are new to a book. One is known if an entry there has the same addresses, unless it brings
 * a nickname that is free.
 */
export async function merge(
  incoming: readonly Incoming[],
  content: BookContent,
  signal: AbortSignal | undefined,
): Promise<MergeReport> {
  const slices = new Slices(signal);
  const stored = new Set<string>();
  for (const { contact } of content.entries) {
    stored.add(addressesKey(contact));
    if (slices.due) await slices.pause();
  }
  const displaced = displacedNicknames(incoming, content);
  const taken = new Set(content.nicknames.keys());
  const seen = new Set<string>();
  const report = { added: [] as Contact[], known: 0, skipped: [] as string[], notes: [] as string[] };
  for (const { origin, contact: given, problem } of incoming) {
    if (slices.due) await slices.pause();
    const wanted = given.nickname.trim().replace(/\s+/g, '-');
    const isFree = isUsableNickname(wanted) && !taken.has(nicknameKey(wanted));
    const addresses = withoutDisplaced(given.addresses, displaced);
    const contact = problem ?? checked({ ...given, nickname: isFree ? wanted : '', addresses });
    if (typeof contact === 'string') {
      report.skipped.push(`${origin} skipped: ${contact}`);
      continue;
    }
    const key = addressesKey(contact);
    const person = `${key}\t${contact.fullName}`;
    if (!isFree && (stored.has(key) || seen.has(person))) {
      report.known++;
      continue;
    }
    if (wanted !== '' && !isFree) {
      const reason = isUsableNickname(wanted) ? 'is taken' : 'cannot be typed as an address';
      report.notes.push(`${origin} added without the nickname ${wanted}, which ${reason}`);
    }
    seen.add(person);
    taken.add(nicknameKey(contact.nickname));
    report.added.push(contact);
  }
  return report;
}

/** The entry as it can be stored, or why it cannot. */
function checked(contact: Contact): Contact | string {
  if (contact.addresses.length === 0) return 'it has no e-mail address';
  try {
    return checkContact(contact, null, () => false);
  } catch (error) {
    if (error instanceof MailError) return error.message;
    throw error;
  }
}

function addressesKey({ addresses }: Contact): string {
  const parsed = addresses.flatMap((text) => parseAddressList(text));
  return parsed
    .map(({ address }) => address.toLowerCase())
    .sort()
    .join(',');
}

/** The newcomers whose nickname means someone else in the book. */
function displacedNicknames(incoming: readonly Incoming[], content: BookContent): Map<string, Contact> {
  const displaced = new Map<string, Contact>();
  for (const { contact } of incoming) {
    const key = nicknameKey(contact.nickname);
    const holder = content.nicknames.get(key)?.contact;
    if (holder && addressesKey(holder) !== addressesKey(contact)) displaced.set(key, contact);
  }
  return displaced;
}

/** Spells out such a member of a list, which would otherwise send the list's mail to the wrong person. */
function withoutDisplaced(
  addresses: readonly string[],
  displaced: ReadonlyMap<string, Contact>,
  path: readonly Contact[] = [],
): string[] {
  return addresses.flatMap((text) => {
    const meant = displaced.get(nicknameKey(text));
    if (!meant) return [text];
    if (path.includes(meant)) return [];
    return withoutDisplaced(spelledOut(meant), displaced, [...path, meant]);
  });
}

/** The addresses of an entry, with its name on a lone one that has none. */
export function spelledOut({ fullName, addresses }: Contact): readonly string[] {
  const [only = '', second] = addresses;
  const isBare = second === undefined && only.includes('@') && !only.includes('<');
  return isBare ? [showAddress({ name: displayName(fullName), address: only })] : addresses;
}
