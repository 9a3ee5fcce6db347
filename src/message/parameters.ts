// The parameters of Content-Type and Content-Disposition: RFC 2045 and 2231, and the usual departures from both.
import { decodeText } from './charset.js';
import { decodeWords } from './encoded-words.js';
import { FieldScanner, withoutComments } from './field-scanner.js';
import { unescapeHex } from './transfer-encoding.js';

export type Parameters = Readonly<Record<string, string>>;

export interface ParameterizedValue {
  /** Lower case, as `text/plain` or `attachment`. */
  readonly value: string;
  readonly parameters: Parameters;
}

interface Piece {
  readonly position: number;
  readonly isEscaped: boolean;
  readonly text: string;
}

export function parseParameterized(field: string): ParameterizedValue {
  const scanner = new FieldScanner(field);
  const nextName = /([^\s;=()"]+)(\s*=\s*)?/y;
  const pairs: [string, string][] = [];
  let valueEnd = field.search(/;|$/);
  for (let at = 0; at < field.length;) {
    nextName.lastIndex = at;
    const match = nextName.exec(field);
    if (match?.[1] === undefined || match[2] === undefined) {
      at = match ? nextName.lastIndex : Math.max(scanner.commentEnd(at), at + 1);
      continue;
    }
    valueEnd = Math.min(valueEnd, at);
    const [value, end] = readValue(field, nextName.lastIndex, scanner, /^(?:file)?name/i.test(match[1]));
    pairs.push([match[1], value]);
    at = end;
  }
  const value = withoutComments(field.slice(0, valueEnd)).replaceAll('"', '').trim().toLowerCase();
  return { value, parameters: decodeParameters(pairs) };
}

function readValue(
  field: string,
  start: number,
  scanner: FieldScanner,
  isFileName: boolean,
): [string, number] {
  const quotedEnd = scanner.quotedEnd(start);
  // Any other backslash is part of a Windows path.
  if (quotedEnd !== -1) return [field.slice(start + 1, quotedEnd - 1).replace(/\\(["\\])/g, '$1'), quotedEnd];
  // An unquoted value runs on through spaces, unless they lead to a comment or another parameter.
  const terminator = isFileName ? /;|\s[\w*-]+=|$/g : /;|\s[\w*-]+=|\s\(|$/g;
  terminator.lastIndex = start;
  const end = terminator.exec(field)?.index ?? field.length;
  return [field.slice(start, end).trim().replace(/^"/, ''), end];
}

/**
 * Lower-cases the names, joins and decodes RFC 2231 pieces, and decodes encoded words. Takes unquoted pairs,
 * as in an IMAP BODYSTRUCTURE.
 */
export function decodeParameters(pairs: Iterable<readonly [name: string, value: string]>): Parameters {
  const decoded = new Map<string, string>();
  const extended = new Map<string, Map<number, Piece>>();
  for (const [givenName, text] of pairs) {
    const fullName = givenName.toLowerCase();
    const [, name, position = '0', star] = /^([^*]+)(?=\*)(?:\*(\d+))?(\*)?$/.exec(fullName) ?? [];
    if (name !== undefined) {
      const piece = { position: Number(position), isEscaped: star !== undefined, text };
      extended.set(name, (extended.get(name) ?? new Map<number, Piece>()).set(piece.position, piece));
    } else if (!decoded.has(fullName)) {
      decoded.set(fullName, fullName === 'boundary' ? text : decodeWords(text));
    }
  }
  for (const [name, pieces] of extended) {
    decoded.set(name, joinPieces([...pieces.values()].sort((a, b) => a.position - b.position)));
  }
  return Object.fromEntries(decoded);
}

function joinPieces(pieces: readonly Piece[]): string {
  if (!pieces.some((piece) => piece.isEscaped))
    return decodeWords(pieces.map((piece) => piece.text).join(''));
  const escaped = pieces
    .map(({ isEscaped, text }) => (isEscaped ? text : text.replaceAll('%', '%25')))
    .join('');
  const [prefix = '', charset = null] = /^([\w.:-]*)'[\w-]*'/.exec(escaped) ?? [];
  return escaped
    .slice(prefix.length)
    .replace(/[\0-\x7f]+/g, (run) => decodeText(unescapeHex(run, '%'), charset));
}

/** A part's file name, from its decoded Content-Type and Content-Disposition parameters. */
export function partFilename(typeParameters: Parameters, dispositionParameters: Parameters): string | null {
  return dispositionParameters.filename?.trim() || typeParameters.name?.trim() || null;
}
