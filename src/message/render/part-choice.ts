// Which parts of a message make up its text, judged from the structure alone.
import type { MimePart } from '../mime-part.js';
import { isMultipart } from '../parts.js';

/** Text by type, but meant for programs. */
const MACHINE_TEXT = /^text\/(?:x-)?(?:calendar|vcalendar|vcard|directory|rtf|watch-html|amp-html)$/;
const REPORT = /^message\/(?:global-)?(?:delivery-status|disposition-notification|feedback-report|headers)$/;

export function isEnclosedMessage({ type }: MimePart): boolean {
  return type === 'message/rfc822' || type === 'message/global' || type === 'message/news';
}

/** The header fields of a delivery report, or of the message that it is about. */
export function isReport({ type }: MimePart): boolean {
  return REPORT.test(type) || type === 'text/rfc822-headers';
}

export function isReadableText({ type, parameters }: MimePart): boolean {
  if (type === 'application/pgp') return parameters.format !== 'mime';
  return type.startsWith('text/') && !MACHINE_TEXT.test(type);
}

/** Whether this is what the sender wrote, as against a file that came with it. */
export function isBodyText(part: MimePart): boolean {
  return (
    isReadableText(part) && !isReport(part) && part.disposition !== 'attachment' && part.filename === null
  );
}

/** The document of a multipart/related; the other parts are its pictures and styles (RFC 2387). */
export function relatedRoot({ children, parameters }: MimePart): MimePart | undefined {
  const bare = (id: string | null | undefined): string | undefined => id?.replace(/[<>]/g, '');
  return (
    children.find((child) => child.id !== null && bare(child.id) === bare(parameters.start)) ??
    children.find((child) => isMultipart(child) || isReadableText(child)) ??
    children[0]
  );
}

/** The forms of a multipart/alternative that can be shown, best first. */
export function rankAlternatives(alternative: MimePart, preferPlain: boolean): MimePart[] {
  const preferred = preferPlain ? 'text/plain' : 'text/html';
  const ranked = alternative.children.toReversed().flatMap((part) => {
    const type = mainTextType(part);
    if (type === null) return [];
    return [{ part, rank: type === preferred ? 0 : type === 'text/plain' || type === 'text/html' ? 1 : 2 }];
  });
  return ranked.sort((a, b) => a.rank - b.rank).map(({ part }) => part);
}

function mainTextType(part: MimePart): string | null {
  if (!isMultipart(part)) return isReadableText(part) ? part.type : null;
  // The last form of an inner alternative is its richest.
  for (const child of part.type === 'multipart/alternative' ? part.children.toReversed() : part.children) {
    const type = mainTextType(child);
    if (type !== null) return type;
  }
  return null;
}

/** Whether preferring plain text would change what is shown. */
export function offersChoice(part: MimePart): boolean {
  if (part.type !== 'multipart/alternative') return part.children.some(offersChoice);
  const [plain, rich] = [rankAlternatives(part, true)[0], rankAlternatives(part, false)[0]];
  return plain !== rich || (plain !== undefined && offersChoice(plain));
}

/** The attached files within a form that is not shown. Apple Mail puts them in the HTML one. */
export function filesWithin(part: MimePart): MimePart[] {
  if (!isMultipart(part)) return isBodyText(part) ? [] : [part];
  return part.children.filter((child) => !isResource(child, part)).flatMap(filesWithin);
}

/** Whether this is only a picture or the like inside the document of a multipart/related. */
export function isResource(child: MimePart, parent: MimePart): boolean {
  const isNamedByDocument = child.id !== null || child.location !== null;
  return parent.type === 'multipart/related' && isNamedByDocument && child.disposition !== 'attachment';
}

/** A multipart in which no delimiter was found: IMAP gives it one empty part. */
export function lacksParts(part: MimePart): boolean {
  const [first, second] = part.children;
  return (
    isMultipart(part) &&
    second === undefined &&
    (first === undefined || (first.size === 0 && first.type === 'text/plain'))
  );
}
