import { oneLine } from '../text/safe-text.js';
import { addressTokens, type AddressToken } from './address-tokens.js';
import { decodeWords } from './encoded-words.js';
import { withoutComments } from './field-scanner.js';

export interface Address {
  /** Decoded, and empty when there is none. */
  readonly name: string;
  /** Empty when the sender gave only a name. */
  readonly address: string;
}

export interface AddressGroup {
  /** Null for addresses that are in no group. */
  readonly name: string | null;
  readonly addresses: readonly Address[];
}

export interface AddressOptions {
  /** Completes an address that has no domain. */
  readonly defaultDomain?: string | undefined;
}

type Tokens = readonly AddressToken[];

/** RFC 5321 section 4.5.3.1.3, less the angle brackets. */
const MAX_ADDRESS_BYTES = 254;

export function parseAddressList(raw: string, options: AddressOptions = {}): Address[] {
  return parseAddressGroups(raw).flatMap((group) =>
    group.addresses.map((each) => withDefaultDomain(each, options)),
  );
}

export function withDefaultDomain({ name, address }: Address, { defaultDomain }: AddressOptions): Address {
  const isWhole = !defaultDomain || address === '' || address.includes('@');
  return { name, address: isWhole ? address : `${address}@${defaultDomain}` };
}

/** Makes what it can of any text, and never throws. */
export function parseAddressGroups(raw: string): AddressGroup[] {
  const groups: AddressGroup[] = [];
  let group: { name: string | null; addresses: Address[] } = { name: null, addresses: [] };
  let entry: AddressToken[] = [];
  const endEntry = (): void => {
    for (const address of readEntry(entry)) group.addresses.push(address);
    entry = [];
  };
  const startGroup = (name: string | null): void => {
    if (group.name !== null || group.addresses.length > 0) groups.push(group);
    group = { name, addresses: [] };
  };

  const tokens = addressTokens(raw);
  const lastSemicolon = tokens.findLastIndex((token) => token.kind === ';');
  const lastAngle = tokens.findLastIndex((token) => token.kind === 'angle');
  for (const [index, token] of tokens.entries()) {
    // With no semicolon to come, `Sales: Ann <ann@example.org>` is a name that should have been quoted.
    const mayOpenGroup = group.name === null && (index < lastSemicolon || index > lastAngle);
    if (token.kind === ':' && mayOpenGroup && entry.at(-1)?.kind !== 'angle') {
      startGroup(phrase(entry));
      entry = [];
    } else if (token.kind === ';') {
      endEntry();
      if (group.name !== null) startGroup(null);
    } else if (token.kind === ',' && !isSurname(entry, tokens, index + 1)) {
      endEntry();
    } else {
      entry.push(token);
    }
  }
  endEntry();
  startGroup(null);
  return groups;
}

/** Whether the comma after `entry` is the unquoted one of `Doe, Jane <jane@example.org>`. */
function isSurname(entry: Tokens, tokens: Tokens, next: number): boolean {
  const isName = (token: AddressToken | undefined): boolean =>
    token?.kind === 'word' && !token.text.includes('@');
  if (!entry.every(isName) || !/^(?:\p{Lu}|=\?)/u.test(entry[0]?.text ?? '')) return false;
  let end = next;
  while (isName(tokens[end])) end++;
  return end > next && tokens[end]?.kind === 'angle';
}

function readEntry(tokens: Tokens): Address[] {
  const addresses: Address[] = [];
  let start = 0;
  // A forgotten comma leaves several in one entry. In `<Ann> <ann@example.org>` the first is a name.
  const lastAngle = tokens.findLastIndex((token) => token.kind === 'angle');
  for (const [index, token] of tokens.entries()) {
    if (token.kind !== 'angle' || (index < lastAngle && !token.text.includes('@'))) continue;
    const trailing = index === lastAngle ? tokens.slice(index + 1) : [];
    const name = phrase(tokens.slice(start, index)) || commentText(trailing) || phrase(trailing);
    addresses.push({ name, address: angleAddress(token.text) });
    start = index + 1;
  }
  const found = lastAngle === -1 ? readBareEntry(tokens) : addresses;
  return found.filter(({ name, address }) => name !== '' || address !== '');
}

function angleAddress(text: string): string {
  const inner = text.slice(1).replace(/>$/, '').trim();
  if (inner.startsWith('"')) return inner;
  // Outlook puts an empty group in brackets.
  if (inner.includes(':;')) return '';
  const address = withoutComments(inner).replace(/^(?:mailto|smtp|@[^:]*):/i, '');
  return oneLine(address.replace(/[^@.]+/g, (piece) => piece.trim()));
}

function readBareEntry(tokens: Tokens): Address[] {
  const words = joinTouching(tokens.filter((token) => token.kind !== 'comment'));
  const isAddress = (word: Tokens): boolean =>
    word.some(({ kind, text }) => kind === 'word' && text.includes('@') && !/^=\?.*\?=$/.test(text));
  const spell = (word: Tokens): string => word.map((token) => token.text).join('');
  const addresses = words.filter(isAddress).map((word) => spell(word).replace(/^'(.*)'$|>$/, '$1'));
  const name = phrase(words.filter((word) => !isAddress(word)).flat());
  if (addresses.length > 0) {
    return addresses.map((address, index) => ({
      name: index === 0 ? name || commentText(tokens) : '',
      address,
    }));
  }
  const [only] = words;
  if (only && words.length === 1 && !/^"|=\?/.test(spell(only))) {
    return [{ name: commentText(tokens), address: spell(only) }];
  }
  // Some programs quote or encode the name and the address together.
  const whole = /^([^<>]*)<([^<>\s@]+@[^<>\s@]+)>$|^([^<>\s@]+@[^<>\s@]+)$/.exec(name);
  if (whole) return [{ name: whole[1]?.trim() ?? '', address: whole[2] ?? name }];
  return [{ name: name || commentText(tokens), address: '' }];
}

/** Gathers tokens with no space between them, or with only the obsolete spaces around `@` and `.`. */
function joinTouching(tokens: Tokens): Tokens[] {
  const words: AddressToken[][] = [];
  let previous = '';
  for (const token of tokens) {
    const joined =
      !token.followsSpace || /^[@.]/.test(token.text) || previous.endsWith('@') || previous === '.';
    const word = joined ? words.at(-1) : undefined;
    if (word) word.push(token);
    else words.push([token]);
    previous = token.text;
  }
  return words;
}

function unquote(text: string): string {
  return text.slice(1, -1).replace(/\\(.)/gs, '$1');
}

function phrase(tokens: Tokens): string {
  const spelled = tokens.map(({ kind, text, followsSpace }) => {
    const content = kind === 'quoted' ? unquote(text) : text.replace(/^"/, '');
    return followsSpace ? ` ${content}` : content;
  });
  return oneLine(decodeWords(spelled.join('')));
}

function commentText(tokens: Tokens): string {
  const comments = tokens.filter((token) => token.kind === 'comment');
  return oneLine(decodeWords(comments.map((token) => unquote(token.text)).join(' ')));
}

/** Cuts a typed list at the commas that separate its entries, leaving each as it was typed. */
export function splitAddressList(typed: string): string[] {
  const tokens = addressTokens(typed);
  const lastSemicolon = tokens.findLastIndex((token) => token.kind === ';');
  const entries: string[] = [];
  let start = 0;
  let inGroup = false;
  for (const [index, token] of tokens.entries()) {
    if (token.kind === ':' || token.kind === ';') inGroup = token.kind === ':' && index < lastSemicolon;
    if (token.kind !== ',' || inGroup) continue;
    entries.push(typed.slice(start, token.start));
    start = token.start + 1;
  }
  return [...entries, typed.slice(start)].map((entry) => entry.trim()).filter((entry) => entry !== '');
}

/** For people to read and edit; `parseAddressList` gives the same address back. */
export function showAddress({ name, address }: Address): string {
  if (name === '') return /^[^\s"(),:;<>]*$/.test(address) ? address : `<${address}>`;
  return `${showName(name)} <${address}>`;
}

function showName(name: string): string {
  if (decodeWords(name) !== name) return `=?UTF-8?B?${Buffer.from(name).toString('base64')}?=`;
  return /["(),.:;<>@[\\\]]|[^\S ]| {2}/.test(name) ? `"${name.replace(/["\\]/g, '\\$&')}"` : name;
}

/** Why mail cannot be sent to this bare address, worded to follow a colon; null if it can. */
export function addressProblem(address: string): string | null {
  if (address === '') return 'the address is empty';
  if (/[\p{Cc}\p{Cs}\p{Bidi_Control}\u2028\u2029]/u.test(address)) return 'it contains a control character';
  if (Buffer.byteLength(address) > MAX_ADDRESS_BYTES) return `it is longer than ${MAX_ADDRESS_BYTES} bytes`;
  const at = address.lastIndexOf('@');
  if (at === -1 || at === address.length - 1) return 'it has no domain';
  if (at === 0) return 'it has nothing before the @';
  const localPart = address.slice(0, at);
  const stray = /^"(?:[^"\\]|\\.)*"$/.test(localPart) ? undefined : /[\s"(),:;<>@[\\\]]/.exec(localPart)?.[0];
  if (stray === '@') return 'it has more than one @';
  if (stray !== undefined) return `it contains ${stray.trim() === '' ? 'a space' : `the character ${stray}`}`;
  const domain = address.slice(at + 1);
  const isName = domain.split('.').every((label) => /^(?!-)[\p{L}\p{M}\p{N}_-]+(?<!-)$/u.test(label));
  return isName || /^\[(?:IPv6:)?[\da-f:.]+\]$/i.test(domain) ? null : `${domain} is not a domain name`;
}
