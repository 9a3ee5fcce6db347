import type { Draft } from '../compose/draft.js';
import { isMachineText, ownLines } from './own-words.js';

const MENTION =
  /(?<![\p{L}-])(?:attach(?:ed|ing|ments?)?|enclosed|anbei|anhang|angehängt|ci-jointe?s?|adjunt[oa]s?|allegat[oi]|bijlagen?)(?![\p{L}-])/iu;
/** The subject of an answer or a forward is someone else's. */
const BORROWED_SUBJECT = /^(?:re|fwd?)\s*:|\(fwd\)$/i;

/** The word with which the user speaks of an attachment that is not there, or null. */
export function missingAttachment(
  { subject, text, attachments }: Pick<Draft, 'subject' | 'text' | 'attachments'>,
  replyIndent: string,
): string | null {
  if (attachments.length > 0) return null;
  const lines = text.split('\n');
  const written = ownLines(lines, replyIndent).map((index) => lines[index] ?? '');
  const tokens = [BORROWED_SUBJECT.test(subject) ? '' : subject, ...written]
    .filter((line) => MENTION.test(line))
    .flatMap((line) => line.split(/\s+/));
  const mention = tokens.find((token) => MENTION.test(token) && !isMachineText(token));
  return MENTION.exec(mention ?? '')?.[0] ?? null;
}
