import { SIGNATURE_MARK, textLine, type BodyLine } from './body-line.js';

/** No thread is this deep: further marks are decoration, and stay in the text. */
const QUOTE_MARKS = /^(?:> ?){1,50}/;

function splitLines(text: string): string[] {
  // A form feed only asks a printer for a new page.
  return text.replaceAll('\f', '').replace(/\n$/, '').split('\n');
}

export function fixedLines(text: string): BodyLine[] {
  return splitLines(text).map((line) => {
    const prefix = QUOTE_MARKS.exec(line)?.[0] ?? '';
    return {
      text: line.slice(prefix.length),
      quoteDepth: prefix.replaceAll(' ', '').length,
      prefix,
      kind: 'text',
    };
  });
}

/** format=flowed (RFC 3676): a line that ends in a space continues on the next line of the same quote depth. */
export function flowedLines(text: string, deleteSpace: boolean): BodyLine[] {
  const paragraphs: { text: string; depth: number }[] = [];
  let continues = false;
  for (const line of splitLines(text)) {
    const depth = line.search(/[^>]|$/);
    const content = line.slice(line[depth] === ' ' ? depth + 1 : depth);
    const isMark = content === SIGNATURE_MARK;
    const flows = content.endsWith(' ') && !isMark;
    const piece = flows && deleteSpace ? content.slice(0, -1) : content;
    const last = paragraphs.at(-1);
    // Strictly an empty line ends the paragraph and vanishes, but senders mean the gap that they saw.
    if (continues && last?.depth === depth && !isMark && content !== '') last.text += piece;
    else paragraphs.push({ text: piece, depth });
    continues = flows && content.trim() !== '';
  }
  return paragraphs.map((paragraph) => textLine(paragraph.text, paragraph.depth));
}

/** text/enriched (RFC 1896) without its commands. There a lone line break is a space. */
export function enrichedLines(text: string): BodyLine[] {
  return fixedLines(
    text
      .replace(/<<|<param>[^<]*<\/param>|<\/?[\w-]{1,60}>/gi, (command) => (command === '<<' ? '<' : ''))
      .replace(/\n(\n*)/g, (_, breaks: string) => breaks || ' '),
  );
}
