// vCard 2.1, 3.0 (RFC 2426) and 4.0 (RFC 6350). Lines are unfolded as bytes, since a fold may split a character
// and in 2.1 each value has a character set of its own.
import { decodeText } from '../../message/charset.js';
import { decodeTransfer } from '../../message/transfer-encoding.js';
import { Slices } from '../../system/slices.js';
import { oneLine } from '../../text/safe-text.js';
import { literalName } from '../expand.js';
import type { Incoming } from '../merge.js';
import type { UnlabelledText } from './file-text.js';
import { entriesOfPerson, incomingEntry } from './person.js';

/** An optional group, the name, the parameters, the value. */
const PROPERTY = /^\s*(?:[\w-]+\.)?([\w-]+)\s*((?:;(?:"[^"]*"|[^":;])*)*):(.*)$/s;
const QUOTED_PRINTABLE = /^[^:]*quoted-printable/i;
const CARD_EDGE = /^\s*(BEGIN|END)\s*:\s*VCARD\s*$/i;
/** Sorts after the 1 to 100 that PREF allows. */
const NOT_PREFERRED = 101;

interface Property {
  readonly name: string;
  readonly parameters: string;
  /** The bytes, as Latin-1. */
  readonly value: string;
  readonly line: number;
}

class Card {
  readonly properties: Property[] = [];
  isWhole: boolean = false;

  constructor(
    readonly line: number,
    private readonly unlabelled: UnlabelledText,
  ) {}

  /** The preferred first. */
  all(name: string): string[] {
    return this.escaped(name).map((value) => this.unescape(value));
  }

  first(name: string): string {
    return this.all(name)[0] ?? '';
  }

  /** The parts of a value such as that of N. */
  parts(name: string, separator: ';' | ','): string[] {
    const value = `${this.escaped(name)[0] ?? ''}${separator}`;
    const parts = value.matchAll(new RegExp(`((?:\\\\.|[^\\\\${separator}])*)${separator}`, 'gs'));
    // In a part of N, a bare comma separates several names.
    return Array.from(parts, ([, part = '']) =>
      this.unescape(this.isVersionTwo || name !== 'N' ? part : part.replace(/(?<!\\),/g, ' ')),
    );
  }

  private get isVersionTwo(): boolean {
    return this.properties.some(({ name, value }) => name === 'VERSION' && value.trim() === '2.1');
  }

  private unescape(value: string): string {
    const escapes = this.isVersionTwo ? /\\([;,])/g : /\\([;,:\\nN])/g;
    return oneLine(value.replace(escapes, (_, mark: string) => (/n/i.test(mark) ? '\n' : mark)));
  }

  private escaped(wanted: string): string[] {
    return this.properties
      .filter(({ name }) => name === wanted)
      .sort((one, other) => preference(one) - preference(other))
      .map((property) => this.decode(property))
      .filter((value) => value.trim() !== '');
  }

  private decode({ parameters, value, line }: Property): string {
    const encoding = /[;=](quoted-printable|base64|b)(?:;|$)/i.exec(parameters)?.[1]?.toLowerCase();
    const written = Buffer.from(value, 'latin1');
    const bytes = encoding ? decodeTransfer(written, encoding === 'b' ? 'base64' : encoding) : written;
    const charset = /;charset="?([^";]+)/i.exec(parameters)?.[1];
    return charset ? decodeText(bytes, charset) : this.unlabelled.decode(bytes, line);
  }
}

function preference({ parameters }: Property): number {
  const match = /\bpref\b(?:=(\d+))?/i.exec(parameters);
  return match ? Number(match[1] ?? 1) : NOT_PREFERRED;
}

export function isVCard(bytes: Buffer): boolean {
  return /^[ \t]*BEGIN[ \t]*:[ \t]*VCARD[ \t]*$/im.test(bytes.toString('latin1'));
}

export async function readVCards(
  bytes: Buffer,
  unlabelled: UnlabelledText,
  signal: AbortSignal | undefined,
): Promise<Incoming[]> {
  const slices = new Slices(signal);
  const cards: Card[] = [];
  // In 2.1 a card may hold that of an agent, which is not one of the contacts.
  let open: Card[] = [];
  for (const { text, line } of unfoldedLines(bytes)) {
    if (slices.due) await slices.pause();
    const [, written = '', parameters = '', value = ''] = PROPERTY.exec(text) ?? [];
    const name = written.toUpperCase();
    const card = open.at(-1);
    if (!CARD_EDGE.test(text)) card?.properties.push({ name, parameters, value, line });
    else if (name === 'END') {
      if (card) card.isWhole = true;
      open.pop();
    } else {
      const opened = new Card(line, unlabelled);
      const isAgent = card?.properties.at(-1)?.name === 'AGENT';
      open = isAgent ? [...open, opened] : [opened];
      if (!isAgent) cards.push(opened);
    }
  }
  const byUid = new Map(cards.map((card) => [uidKey(card.first('UID')), card]));
  const entries: Incoming[] = [];
  for (const card of cards) {
    entries.push(...entriesOfCard(card, byUid));
    if (slices.due) await slices.pause();
  }
  return entries;
}

function* unfoldedLines(bytes: Buffer): Generator<{ text: string; line: number }> {
  let pieces: string[] = [];
  let line = 0;
  // Each file that was joined to the first may have brought a byte-order mark, or followed an unended line.
  const lines = bytes
    .toString('latin1')
    .replace(/(?<=^|^END:VCARD)\xef\xbb\xbf/gim, '')
    .replace(/^END:VCARD(?=BEGIN:)/gim, '$&\n')
    .split(/\r*\n|\r/);
  for (const [index, text] of lines.entries()) {
    if (text === '') continue;
    const last = pieces.at(-1) ?? '';
    const mayContinue = pieces.length > 0 && !CARD_EDGE.test(text) && !CARD_EDGE.test(last);
    if (mayContinue && /=\s*$/.test(last) && QUOTED_PRINTABLE.test(pieces[0] ?? '')) {
      pieces.splice(-1, 1, last.trimEnd().slice(0, -1), text);
    } else if (mayContinue && /^[ \t]/.test(text)) {
      pieces.push(text.slice(1));
    } else {
      if (pieces.length > 0) yield { text: pieces.join(''), line };
      pieces = [text];
      line = index + 1;
    }
  }
  yield { text: pieces.join(''), line };
}

function uidKey(uid: string): string {
  return uid.toLowerCase().replace(/^urn:uuid:/, '');
}

function entriesOfCard(card: Card, byUid: ReadonlyMap<string, Card>): Incoming[] {
  const place = `The card at line ${card.line}`;
  const [nickname = ''] = card.parts('NICKNAME', ',');
  const common = { nickname, fcc: card.first('X-FCC'), comment: card.all('NOTE').join(' ') };
  const named = { ...common, fullName: literalName(card.first('FN')), addresses: [] };
  if (!card.isWhole)
    return [{ ...incomingEntry(place, named), problem: 'it is cut short, with no END:VCARD' }];

  const addresses = card.all('X-PINYON-ADDRESS');
  if (addresses.length > 0) {
    return [incomingEntry(place, { ...common, fullName: card.first('X-PINYON-NAME'), addresses })];
  }
  const members = [...card.all('MEMBER'), ...card.all('X-ADDRESSBOOKSERVER-MEMBER')].map((uri) => ({
    uri,
    email: /^mailto:(.+)/i.exec(uri)?.[1] ?? byUid.get(uidKey(uri))?.first('EMAIL'),
  }));
  if (members.length > 0) {
    const list = incomingEntry(place, { ...named, addresses: members.flatMap(({ email }) => email || []) });
    const lost = members.filter(({ email }) => !email);
    const origin = (uri: string): string => `${list.origin}: the member ${uri}`;
    return [list, ...lost.map(({ uri }) => ({ origin: origin(uri), contact: named }))];
  }
  const [family = '', given = '', middle = ''] = card.parts('N', ';');
  return entriesOfPerson(place, {
    ...common,
    name: card.first('FN'),
    given: `${given} ${middle}`.trim(),
    family,
    company: card.parts('ORG', ';')[0] ?? '',
    note: common.comment,
    emails: card.all('EMAIL'),
  });
}
