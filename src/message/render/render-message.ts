import { MailError } from '../../system/errors.js';
import { safeText } from '../../text/safe-text.js';
import { Header } from '../header.js';
import type { MessageSource } from '../mime-part.js';
import { leafParts, readHeader } from '../parts.js';
import { noteLine, type BodyLine } from './body-line.js';
import { BodyRenderer } from './body-renderer.js';
import { isBodyText, isReadableText, offersChoice } from './part-choice.js';
import type { ListedPart } from './part-list.js';

export { bodyText, type BodyLine } from './body-line.js';

export interface RenderOptions {
  readonly preferPlain: boolean;
}

export interface RenderedMessage {
  readonly header: Header;
  readonly parts: ListedPart[];
  /** Whether the other value of `preferPlain` would show something else. */
  readonly hasAlternative: boolean;
  readonly body: BodyLine[];
}

/** Reads only the parts that it shows. It fails when the store does, but never because of what a message holds. */
export async function renderMessage(
  source: MessageSource,
  options: RenderOptions,
  signal?: AbortSignal,
): Promise<RenderedMessage> {
  const renderer = new BodyRenderer(source, options.preferPlain, signal);
  const root = await renderer.structure();
  const header = await readHeader(source, undefined, signal);
  if (root instanceof MailError) {
    return { header, parts: [], hasAlternative: false, body: safe(await renderer.unparsed(root)) };
  }
  const body = safe(await renderer.message(root));
  const leaves = leafParts(root);
  if (body.length === 0 && leaves.some(({ type, size }) => type === 'text/html' && size > 0)) {
    body.push(noteLine('This HTML message has no text. Pictures are not fetched.'));
  }
  const bodyCharset = leaves.find(isReadableText)?.parameters.charset ?? null;
  return {
    header: new Header(header.bytes, bodyCharset),
    parts: leaves.map((part) => ({ part, shown: renderer.hasShown(part), attachment: !isBodyText(part) })),
    hasAlternative: offersChoice(root),
    body,
  };
}

function safe(lines: readonly BodyLine[]): BodyLine[] {
  return lines.map((line) => ({ ...line, text: safeText(line.text) }));
}
