import { addressProblem, parseAddressList, splitAddressList, type Address } from '../message/address.js';
import { MailError } from '../system/errors.js';
import type { Contact } from './book-format.js';

/** Far more lists within lists than anyone keeps, and far fewer than would overflow the stack. */
const DEEPEST_NESTING = 100;

/** Turns a stored `Last, First` round. Quotes round the name say that its comma stays. */
export function displayName(fullName: string): string {
  if (fullName.startsWith('"')) return fullName.replace(/^"(.*)"$/, '$1').replace(/\\(["\\])/g, '$1');
  const comma = fullName.indexOf(',');
  return comma === -1 ? fullName : `${fullName.slice(comma + 1).trim()} ${fullName.slice(0, comma)}`.trim();
}

/** `Last, First`, which is how Pine's address book sorts. Quotes keep a name with its own comma as it is. */
export function storedName(name: string): string {
  if (/[,"]/.test(name)) return literalName(name);
  const lastSpace = name.lastIndexOf(' ');
  return lastSpace === -1 ? name : `${name.slice(lastSpace + 1)}, ${name.slice(0, lastSpace)}`;
}

/** A name, such as a company's, stored so that it is never turned round. */
export function literalName(name: string): string {
  return /[,"]/.test(name) ? `"${name.replace(/["\\]/g, '\\$&')}"` : name;
}

/** The words in an address field that could be nicknames. */
export function bareWords(typed: string): string[] {
  return splitAddressList(typed)
    .flatMap((item) => parseAddressList(item))
    .filter(({ name, address }) => name === '' && address !== '' && !address.includes('@'))
    .map(({ address }) => address);
}

/** Nicknames are the same when their keys are. */
export function nicknameKey(nickname: string): string {
  return (/[^ -~]/.test(nickname) ? nickname.normalize() : nickname).toLowerCase();
}

/** The addresses that typed text stands for, each once, and the Fcc of the first nickname in it. */
export function expandAddresses(
  typed: string,
  contacts: readonly Contact[],
  defaultDomain: string,
): { addresses: Address[]; fcc: string | null } {
  const expansion = new Expansion(contacts, defaultDomain);
  for (const item of splitAddressList(typed)) expansion.addItem(item, []);
  const [first] = expansion.visited;
  return { addresses: [...expansion.addresses.values()], fcc: first?.fcc || null };
}

class Expansion {
  readonly addresses = new Map<string, Address>();
  readonly visited = new Set<Contact>();
  private readonly byNickname = new Map<string, Contact>();

  constructor(
    contacts: readonly Contact[],
    private readonly defaultDomain: string,
  ) {
    // Backwards, so that the first of two entries with one nickname wins.
    for (const contact of contacts.toReversed()) {
      if (contact.nickname !== '') this.byNickname.set(nicknameKey(contact.nickname), contact);
    }
  }

  /** `path` holds the entries through which the item was reached, outermost first. */
  addItem(item: string, path: readonly Contact[]): void {
    const parsed = parseAddressList(item);
    const isEmptyGroup = /:\s*;$/.test(item);
    if (parsed.some(({ address }) => address === '') || (parsed.length === 0 && !isEmptyGroup)) {
      throw badAddress(item, path, 'it is neither an address nor a nickname');
    }
    for (const address of parsed) {
      const contact = this.contactNamed(address, path.at(-1));
      if (contact) this.addContact(contact, path);
      else this.addAddress(address, path);
    }
  }

  private contactNamed({ name, address }: Address, parent: Contact | undefined): Contact | undefined {
    if (name !== '' || address.includes('@')) return undefined;
    const contact = this.byNickname.get(nicknameKey(address));
    // An entry whose only address is its own nickname means the local user of that name.
    return contact === parent && contact?.addresses.length === 1 ? undefined : contact;
  }

  private addContact(contact: Contact, path: readonly Contact[]): void {
    const inner = [...path, contact];
    if (path.includes(contact)) {
      const loop = inner.slice(path.indexOf(contact)).map(({ nickname }) => nickname);
      throw new MailError('usage', `The address book goes in a loop: ${loop.join(' -> ')}`);
    }
    if (inner.length > DEEPEST_NESTING) {
      throw new MailError(
        'usage',
        `The list ${contact.nickname} is inside ${DEEPEST_NESTING} others: too deep`,
      );
    }
    if (contact.addresses.length === 0) {
      throw new MailError('usage', `The address book has no address for ${contact.nickname}`);
    }
    if (this.visited.has(contact)) return;
    this.visited.add(contact);
    for (const item of contact.addresses) this.addItem(item, inner);
  }

  private addAddress(given: Address, path: readonly Contact[]): void {
    const address = given.address.includes('@') ? given.address : `${given.address}@${this.defaultDomain}`;
    const problem = addressProblem(address);
    if (problem !== null) throw badAddress(given.address, path, problem);

    // As in Pine, a person is named by the outermost entry that stands for them alone.
    const ownEntries = path.slice(path.findLastIndex((contact) => contact.addresses.length > 1) + 1);
    const name =
      displayName(ownEntries.find(({ fullName }) => fullName !== '')?.fullName ?? '') || given.name;
    const key = address.toLowerCase();
    if (!this.addresses.has(key)) this.addresses.set(key, { name, address });
  }
}

function badAddress(text: string, path: readonly Contact[], problem: string): MailError {
  const entry = path.at(-1);
  const where = entry ? ` in the address book entry ${entry.nickname}` : '';
  return new MailError('usage', `Bad address "${text}"${where}: ${problem}`);
}
