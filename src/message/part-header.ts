import { withoutComments } from './field-scanner.js';
import type { Header } from './header.js';
import type { MimePart } from './mime-part.js';
import { parseParameterized, partFilename } from './parameters.js';

export type PartFields = Omit<MimePart, 'section' | 'size' | 'lines' | 'children'>;

/** What a part's own header says of it. A type that is not `type/subtype` means plain text (RFC 2045 section 5.2). */
export function partFields(header: Header, defaultType: string): PartFields {
  const givenType = header.raw('content-type');
  const contentType = parseParameterized(givenType ?? defaultType);
  const disposition = parseParameterized(header.raw('content-disposition') ?? '');
  const tokens = (name: string): string[] => withoutComments(header.raw(name) ?? '').match(/[\w-]+/g) ?? [];
  return {
    type: /^[\w-]+\s*\/\s*[\w!#$&^.+*-]+/.exec(contentType.value)?.[0].replace(/\s/g, '') ?? 'text/plain',
    parameters: contentType.parameters,
    encoding: tokens('content-transfer-encoding')[0]?.toLowerCase() ?? '7bit',
    disposition: /^[\w-]+/.exec(disposition.value)?.[0] ?? null,
    filename: partFilename(contentType.parameters, disposition.parameters),
    id: header.raw('content-id') || null,
    description: header.text('content-description') || null,
    language: tokens('content-language'),
    location: header.raw('content-location') || null,
    md5: header.raw('content-md5') || null,
  };
}
