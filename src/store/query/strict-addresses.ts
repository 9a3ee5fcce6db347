// An address field as Dovecot reads it, so that a folder searches and sorts alike wherever it is kept: by the
// grammar, up to the first mistake, with the words of an IMAP envelope for what is missing.
// What is shown to the user comes from the far more tolerant `message/address.ts`.
import { WordReader } from './word-reader.js';

const NO_MAILBOX = 'MISSING_MAILBOX';
const NO_DOMAIN = 'MISSING_DOMAIN';
const BAD_DOMAIN = 'SYNTAX_ERROR';

interface Mailbox {
  readonly name: string;
  readonly route: string;
  readonly localPart: string;
  readonly domain: string;
}

interface Group {
  readonly name: string;
  readonly members: readonly Mailbox[];
}

/** What stands before the @ of the first address, or the name of a group that comes first. */
export function firstLocalPart(field: string): string {
  const [first] = entries(field);
  return first === undefined ? '' : 'members' in first ? first.name : first.localPart;
}

/** The form in which FROM, TO, CC and BCC search a field: `"Ann Lee" <ann@example.org>, <bob@example.org>`. */
export function tidyAddresses(field: string): string {
  return Array.from(entries(field), (entry) => {
    if (!('members' in entry)) return spellMailbox(entry);
    const members = entry.members.map((member) => ` ${spellMailbox(member)}`);
    return `${spellName(entry.name) || '""'}:${members.join(',')};`;
  }).join(', ');
}

function* entries(field: string): Generator<Mailbox | Group> {
  const reader = new WordReader(field);
  while (reader.next !== undefined) {
    yield readGroup(reader) ?? readMailbox(reader);
    if (!reader.skip(',')) return;
  }
}

function readGroup(reader: WordReader): Group | null {
  const name = phraseBefore(':', reader);
  if (name === null) return null;
  const members: Mailbox[] = [];
  while (reader.next !== undefined && reader.next !== ';') {
    members.push(readMailbox(reader));
    if (!reader.skip(',')) break;
  }
  reader.skip(';');
  return { name, members };
}

function readMailbox(reader: WordReader): Mailbox {
  const name = phraseBefore('<', reader);
  return name === null ? readBare(reader) : { name, ...readBracketed(reader) };
}

/** Moves on only if a phrase and then this character come next. */
function phraseBefore(character: string, reader: WordReader): string | null {
  const start = reader.position;
  const phrase = reader.phrase();
  if (phrase !== null && reader.skip(character)) return phrase;
  reader.position = start;
  return null;
}

function readBracketed(reader: WordReader): Omit<Mailbox, 'name'> {
  const route = readRoute(reader);
  if (reader.skip('>')) return { route, localPart: NO_MAILBOX, domain: NO_DOMAIN };
  const localPart = reader.localPart();
  if (localPart === null) return { route, localPart: NO_MAILBOX, domain: BAD_DOMAIN };
  const domain = reader.skip('@') ? reader.domain() : NO_DOMAIN;
  return { route, localPart, domain: domain !== null && reader.skip('>') ? domain : BAD_DOMAIN };
}

/** The obsolete `@relay,@relay:` before an address. */
function readRoute(reader: WordReader): string {
  const relays: string[] = [];
  while (reader.skip('@')) {
    const relay = reader.domain();
    if (relay === null) return 'INVALID_ROUTE:';
    relays.push(`@${relay}`);
    while (reader.skip(','));
  }
  return relays.length === 0 ? '' : reader.skip(':') ? `${relays.join(',')}:` : 'INVALID_ROUTE:';
}

function readBare(reader: WordReader): Mailbox {
  reader.lastComment = '';
  const isQuoted = reader.next === '"';
  const localPart = reader.localPart();
  const hasAt = reader.skip('@');
  const domain = hasAt ? reader.domain() : null;
  const mailbox = {
    name: reader.lastComment,
    route: '',
    localPart: localPart ?? NO_MAILBOX,
    domain: domain ?? NO_DOMAIN,
  };
  if (hasAt || mailbox.name !== '') return mailbox;
  // With no @, one bare word is an address and anything more is a name.
  const more = reader.phrase();
  if (!more && !isQuoted) return mailbox;
  return { ...mailbox, name: more ? `${localPart ?? ''} ${more}` : (localPart ?? ''), localPart: NO_MAILBOX };
}

function spellMailbox({ name, route, localPart, domain }: Mailbox): string {
  const local = /^$|[\0- ()<>[\]:;@\\,"]/.test(localPart) ? quoted(localPart) : localPart;
  return `${name === '' ? '' : `${spellName(name)} `}<${route}${local}@${domain}>`;
}

function spellName(name: string): string {
  return /[\0- ()<>[\]:;@\\,."]/.test(name) && !name.includes('=?') ? quoted(name) : name;
}

function quoted(text: string): string {
  return `"${text.replace(/["'\\]/g, '\\$&')}"`;
}
