// BODYSTRUCTURE, RFC 3501 section 7.4.2.
import { decodeWords } from '../../message/encoded-words.js';
import type { MimePart } from '../../message/mime-part.js';
import { decodeParameters, type Parameters, partFilename } from '../../message/parameters.js';
import { listOf, numberOf, textOf, textsOf, type Token } from './syntax.js';

type Extension = Pick<MimePart, 'disposition' | 'filename' | 'language' | 'location'>;

/** Null when it is missing or malformed, or hides what the message itself could tell. */
export function parseBodyStructure(structure: Token): MimePart | null {
  return messageBody(listOf(structure), '');
}

/** `prefix` is empty for the message itself, and like `2.` for an enclosed one. */
function messageBody(fields: Token[], prefix: string): MimePart | null {
  return Array.isArray(fields[0])
    ? multipart(fields, `${prefix}TEXT`, prefix)
    : singlePart(fields, `${prefix}1`);
}

function multipart(fields: Token[], section: string, prefix: string): MimePart | null {
  const count = fields.findIndex((field) => !Array.isArray(field));
  const subtype = textOf(fields[count]);
  if (!subtype) return null;
  const children: MimePart[] = [];
  for (const childFields of fields.slice(0, count).map(listOf)) {
    const number = `${prefix}${children.length + 1}`;
    const child = Array.isArray(childFields[0])
      ? multipart(childFields, number, `${number}.`)
      : singlePart(childFields, number);
    if (!child) return null;
    children.push(child);
  }
  // When it cannot find the boundary, a server makes up one empty part, and the text would be lost with it.
  if (count === 1 && children[0]?.size === 0 && children[0].children.length === 0) return null;
  const parameters = parseParameters(fields[count + 1]);
  return {
    section,
    type: `multipart/${subtype.toLowerCase()}`,
    parameters,
    encoding: '7bit',
    size: 0,
    lines: null,
    id: null,
    description: null,
    md5: null,
    children,
    ...extension(fields.slice(count + 2), parameters),
  };
}

function singlePart(fields: Token[], section: string): MimePart | null {
  const [mainType, subtype, typeParameters, id, description, encoding, octets, ...rest] = fields;
  const type = `${textOf(mainType) ?? ''}/${textOf(subtype) ?? ''}`.toLowerCase();
  const size = numberOf(octets);
  if (size === null || !/^[\w-]+\/[\w!#$&^.+*-]+$/.test(type) || type.startsWith('multipart/')) return null;

  const isEnclosure = type.startsWith('message/') && Array.isArray(rest[0]) && Array.isArray(rest[1]);
  const body = isEnclosure ? messageBody(listOf(rest.splice(0, 2)[1]), `${section}.`) : null;
  if (!body && (isEnclosure || type === 'message/rfc822')) return null;
  const lines = isEnclosure || type.startsWith('text/') ? numberOf(rest.shift()) : null;
  const parameters = parseParameters(typeParameters);
  return {
    section,
    type,
    parameters,
    encoding: /[\w-]+/.exec(textOf(encoding) ?? '')?.[0].toLowerCase() ?? '7bit',
    size,
    lines,
    id: textOf(id) || null,
    description: decodeWords(textOf(description) ?? '') || null,
    md5: textOf(rest[0]) || null,
    children: body ? [body] : [],
    ...extension(rest.slice(1), parameters),
  };
}

function extension([disposition, language, location]: Token[], typeParameters: Parameters): Extension {
  const [kind, parameters] = listOf(disposition);
  return {
    disposition: textOf(kind)?.toLowerCase() || null,
    filename: partFilename(typeParameters, parseParameters(parameters)),
    language: textsOf(Array.isArray(language) ? language : [language]),
    location: textOf(location) || null,
  };
}

function parseParameters(token: Token): Parameters {
  const texts = listOf(token).map((each) => textOf(each) ?? '');
  return decodeParameters(
    texts.flatMap((name, index) => (index % 2 ? [] : [[name, texts[index + 1] ?? ''] as const])),
  );
}
