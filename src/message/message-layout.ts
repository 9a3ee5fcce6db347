import { Header } from './header.js';
import type { Entity, Position } from './layout-scanner.js';
import type { MimePart } from './mime-part.js';
import { partFields } from './part-header.js';

export type ByteRange = readonly [start: number, end: number];

export interface MessageLayout {
  readonly root: MimePart;
  /** By IMAP section name. */
  readonly sections: ReadonlyMap<string, ByteRange>;
}

/** Numbers the parts as IMAP does (RFC 3501 section 6.4.5). */
export function numberParts(message: Entity): MessageLayout {
  const sections = new Map<string, ByteRange>();

  const locate = ({ start, bodyStart, end }: Entity, headerSection: string, bodySection: string): void => {
    sections.set(headerSection, [start.offset, bodyStart.offset]);
    sections.set(bodySection, [bodyStart.offset, end.offset]);
  };

  const numberMessage = (entity: Entity, prefix: string): MimePart => {
    locate(entity, `${prefix}HEADER`, `${prefix}TEXT`);
    if (!entity.fields.type.startsWith('multipart/')) return numberPart(entity, `${prefix}1`);
    return numberMultipart(entity, `${prefix}TEXT`, prefix);
  };

  const numberMultipart = (entity: Entity, section: string, prefix: string): MimePart => ({
    ...entity.fields,
    section,
    size: 0,
    lines: null,
    children: childrenOf(entity).map((child, index) => numberPart(child, `${prefix}${index + 1}`)),
  });

  const numberPart = (entity: Entity, section: string): MimePart => {
    const { fields, bodyStart, end } = entity;
    locate(entity, `${section}.MIME`, section);
    if (fields.type.startsWith('multipart/')) return numberMultipart(entity, section, `${section}.`);
    const isMessage = fields.type === 'message/rfc822';
    return {
      ...fields,
      section,
      size: wireOffset(end) - wireOffset(bodyStart),
      lines: isMessage || fields.type.startsWith('text/') ? end.lineFeeds - bodyStart.lineFeeds : null,
      children: isMessage ? childrenOf(entity).map((child) => numberMessage(child, `${section}.`)) : [],
    };
  };

  return { root: numberMessage(message, ''), sections };
}

function wireOffset({ offset, bareLineFeeds }: Position): number {
  return offset + bareLineFeeds;
}

/** IMAP has no way to describe a container with nothing in it, so servers report one empty text part. */
function childrenOf({ children, end }: Entity): readonly Entity[] {
  if (children.length > 0) return children;
  const fields = partFields(new Header(Buffer.alloc(0)), 'text/plain');
  return [{ fields, start: end, bodyStart: end, end, children: [] }];
}
