import { parseAddressList } from '../../message/address.js';
import { oneLine } from '../../text/safe-text.js';
import { BLANK_CONTACT, type Contact, contactTitle, isDistributionList } from '../book-format.js';
import { displayName, literalName, storedName } from '../expand.js';
import type { Incoming } from '../merge.js';

/** Someone as other programs describe them. */
export interface Person {
  readonly name: string;
  readonly given: string;
  readonly family: string;
  readonly company: string;
  readonly nickname: string;
  readonly note: string;
  readonly fcc: string;
  /** The preferred one first. */
  readonly emails: readonly string[];
}

/** An entry for each address, since in Pine several addresses make a list and mail would go to them all. */
export function entriesOfPerson(place: string, person: Person): Incoming[] {
  const contact = { ...BLANK_CONTACT, fullName: fullNameOf(person), fcc: person.fcc };
  const emails = [...new Set(person.emails.map((email) => oneLine(email).replace(/^mailto:/i, '')))];
  const first = emails.findIndex((email) => email.includes('@'));
  const entries = emails.map((email, index): Incoming => {
    const extras = index === first ? { nickname: person.nickname, comment: person.note } : {};
    const entry = incomingEntry(place, { ...contact, ...extras, addresses: [email] });
    return email.includes('@') ? entry : { ...entry, problem: `"${email}" is not an e-mail address` };
  });
  return entries.length > 0 ? entries : [incomingEntry(place, { ...contact, nickname: person.nickname })];
}

export function incomingEntry(place: string, contact: Contact): Incoming {
  const title = oneLine(contactTitle(contact));
  return { origin: title === '' ? place : `${place} (${title})`, contact };
}

function fullNameOf({ name, given, family, company }: Person): string {
  if (given === '' || family === '') {
    const isCompany = name === '' || name === company;
    return isCompany ? literalName(given || family || name || company) : storedName(name);
  }
  // Such a name is written family first, and must not be turned round.
  if (name.replace(' ', '') === family + given) return literalName(name);
  return /[,"]/.test(family + given) ? literalName(`${given} ${family}`) : `${family}, ${given}`;
}

/** What other programs can use of an entry. */
export function personOf(contact: Contact): Omit<Person, 'company'> {
  const { nickname, fullName, addresses, fcc, comment } = contact;
  const name = displayName(fullName);
  const parts = isDistributionList(contact) ? null : /^([^",]+),\s*(.*)$/.exec(fullName);
  const emails = addresses.flatMap((text) => parseAddressList(text)).map(({ address }) => address);
  return {
    name,
    given: parts?.[2] ?? name,
    family: parts?.[1] ?? '',
    nickname,
    note: comment,
    fcc,
    emails: emails.filter((email) => email.includes('@')),
  };
}
