import { collect } from '../../system/collect.js';
import { hasCode, MailError } from '../../system/errors.js';
import { Slices } from '../../system/slices.js';
import { decodeText } from '../charset.js';
import { decodeWords } from '../encoded-words.js';
import type { MessageSource, MimePart } from '../mime-part.js';
import { decodePartText, isMultipart, readDecoded, readHeader } from '../parts.js';
import { bufferedMessage } from '../stored-message.js';
import { transferDecoder } from '../transfer-encoding.js';
import { isBlank, markSignatures, noteLine, textLine, type BodyLine } from './body-line.js';
import { shownHeaders } from './header-lines.js';
import { htmlLines } from './html-text.js';
import {
  filesWithin,
  isEnclosedMessage,
  isReadableText,
  isReport,
  isResource,
  lacksParts,
  rankAlternatives,
  relatedRoot,
} from './part-choice.js';
import { describePart, describeSize } from './part-list.js';
import { enrichedLines, fixedLines, flowedLines } from './plain-text.js';

/** Some thousands of pages. More would cost seconds and a great deal of memory, and is a file, not a letter. */
export const MAX_SHOWN_BYTES = 8 * 1024 * 1024;

/** An encoded message is decoded whole in memory, and so again is each one inside it. */
const MAX_ENCODED_NESTING = 10;

/** Turns the parts of one message into lines that are not yet safe for a terminal. */
export class BodyRenderer {
  private readonly shown: Set<MimePart> = new Set();
  private readonly slices: Slices;

  constructor(
    private readonly source: MessageSource,
    private readonly preferPlain: boolean,
    private readonly signal: AbortSignal | undefined,
    private readonly encodedNesting: number = 0,
  ) {
    this.slices = new Slices(signal);
  }

  hasShown(part: MimePart): boolean {
    return this.shown.has(part);
  }

  /** The tree, or why the message has none. */
  async structure(): Promise<MimePart | MailError> {
    try {
      return await this.source.structure(this.signal);
    } catch (error) {
      if (hasCode(error, 'limit') || hasCode(error, 'format')) return error;
      throw error;
    }
  }

  async unparsed(reason: MailError): Promise<BodyLine[]> {
    return joinBlocks([
      [noteLine(`${reason.message}, so the text is shown as it is stored.`)],
      await this.raw('TEXT'),
    ]);
  }

  /** Text that is the whole of a message is shown even if it is marked as an attachment. */
  message(root: MimePart): Promise<BodyLine[]> {
    return root.type.startsWith('text/') ? this.text(root) : this.part(root);
  }

  private async part(part: MimePart): Promise<BodyLine[]> {
    if (this.slices.due) await this.slices.pause();
    if (lacksParts(part)) return this.undivided(part);
    if (part.type === 'multipart/alternative') return this.alternative(part);
    if (isMultipart(part)) return this.sequence(part);
    if (isEnclosedMessage(part)) return this.enclosed(part);
    if (isReport(part) || (isReadableText(part) && part.disposition !== 'attachment')) return this.text(part);
    return [notShown(part)];
  }

  private async sequence(multipart: MimePart): Promise<BodyLine[]> {
    const document = multipart.type === 'multipart/related' ? relatedRoot(multipart) : undefined;
    const blocks: BodyLine[][] = [];
    for (const child of multipart.children) {
      if (child === document) blocks.unshift(await this.message(child));
      else if (!isResource(child, multipart)) blocks.push(await this.part(child));
    }
    if (multipart.type === 'multipart/encrypted') blocks.unshift([noteLine('This message is encrypted.')]);
    return joinBlocks(blocks);
  }

  private async alternative(alternative: MimePart): Promise<BodyLine[]> {
    // Senders often leave one form empty.
    for (const form of rankAlternatives(alternative, this.preferPlain)) {
      const lines = await this.message(form);
      if (lines.length === 0) {
        this.shown.delete(form);
        continue;
      }
      const files = alternative.children.filter((other) => other !== form).flatMap(filesWithin);
      return joinBlocks([lines, files.map(notShown)]);
    }
    return filesWithin(alternative).map(notShown);
  }

  private async text(part: MimePart): Promise<BodyLine[]> {
    if (part.size > MAX_SHOWN_BYTES)
      return [noteLine(`Part ${part.section} is too long to show: ${summary(part)}`)];
    this.shown.add(part);
    const text = decodePartText(await collect(this.source.read(part.section, this.signal)), part);
    const lines = await this.layOut(text, part);
    const content = lines.slice(0, lines.findLastIndex((line) => !isBlank(line)) + 1);
    const isFile = part.filename !== null && part.section !== '1';
    return isFile
      ? [noteLine(`Part ${part.section}: ${describePart(part)}`), ...content]
      : markSignatures(content);
  }

  private async layOut(text: string, part: MimePart): Promise<BodyLine[]> {
    const says = (name: string, value: string): boolean => part.parameters[name]?.toLowerCase() === value;
    if (part.type === 'text/html') return htmlLines(text, this.slices);
    if (part.type === 'text/enriched') return enrichedLines(text);
    if (isReport(part)) return fixedLines(decodeWords(text).replace(/\r/g, ''));
    return says('format', 'flowed') ? flowedLines(text, says('delsp', 'yes')) : fixedLines(text);
  }

  private async enclosed(part: MimePart): Promise<BodyLine[]> {
    const [body] = part.children;
    const isOpaque = body === undefined || transferDecoder(part.encoding) !== null;
    if (isOpaque && (part.size > MAX_SHOWN_BYTES || this.encodedNesting >= MAX_ENCODED_NESTING)) {
      return [notShown(part)];
    }
    this.shown.add(part);
    const lines = isOpaque
      ? await this.decodedMessage(part)
      : joinBlocks([await this.headerLines(part.section), await this.message(body)]);
    return [noteLine(`Part ${part.section}: an enclosed message`), ...lines];
  }

  private async decodedMessage(part: MimePart): Promise<BodyLine[]> {
    const source = bufferedMessage(await collect(readDecoded(this.source, part, this.signal)));
    const inner = new BodyRenderer(source, this.preferPlain, this.signal, this.encodedNesting + 1);
    const root = await inner.structure();
    const body = root instanceof MailError ? await inner.unparsed(root) : await inner.message(root);
    return joinBlocks([await inner.headerLines(undefined), body]);
  }

  private async headerLines(section: string | undefined): Promise<BodyLine[]> {
    const fields = shownHeaders(await readHeader(this.source, section, this.signal));
    return fields.map(({ name, value }) => ({ ...textLine(`${name}: ${value}`), kind: 'header' }));
  }

  private async undivided(multipart: MimePart): Promise<BodyLine[]> {
    const lines = await this.raw(multipart.section);
    for (const child of multipart.children) this.shown.add(child);
    const boundary = `--${multipart.parameters.boundary}`;
    const wasFound = lines.some(({ text }) => text.trimEnd() === boundary);
    if (wasFound || lines.every(isBlank)) return [];
    return joinBlocks([
      [noteLine('The parts cannot be told apart, so the text is shown as it is stored.')],
      lines,
    ]);
  }

  private async raw(section: string): Promise<BodyLine[]> {
    const chunks: Buffer[] = [];
    let size = 0;
    for await (const chunk of this.source.read(section, this.signal)) {
      chunks.push(chunk);
      size += chunk.length;
      if (size > MAX_SHOWN_BYTES) break;
    }
    const text = decodeText(Buffer.concat(chunks, Math.min(size, MAX_SHOWN_BYTES)), null);
    const lines = fixedLines(text.replaceAll('\r\n', '\n'));
    return size > MAX_SHOWN_BYTES ? [...lines, noteLine('The rest is too long to show.')] : lines;
  }
}

function summary(part: MimePart): string {
  return `${describePart(part)}, ${describeSize(part)}`;
}

function notShown(part: MimePart): BodyLine {
  const isSignature = /^application\/(?:x-)?(?:pgp|pkcs7)-signature$/.test(part.type);
  if (isSignature) return noteLine(`Part ${part.section} is a digital signature. It has not been checked.`);
  return noteLine(`Part ${part.section} is not shown: ${summary(part)}`);
}

/** Puts a blank line between blocks, except between two that are only notes. */
function joinBlocks(blocks: readonly (readonly BodyLine[])[]): BodyLine[] {
  const filled = blocks.filter((block) => block.length > 0);
  const isNote = (block: readonly BodyLine[] | undefined): boolean =>
    block !== undefined && block.every(({ kind }) => kind === 'note');
  return filled.flatMap((block, index) =>
    index === 0 || (isNote(block) && isNote(filled[index - 1])) ? block : [textLine(''), ...block],
  );
}
