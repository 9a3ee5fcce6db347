import type { Slices } from '../../system/slices.js';
import { mapLines, SIGNATURE_MARK, textLine, type BodyLine } from './body-line.js';

/** No thread is this deep: further marks are decoration, and stay in the text. */
const QUOTE_MARKS = /^(?:> ?){1,50}/;

/** Ten thousand pages. Each line costs memory, so that megabytes of empty ones would exhaust it. */
export const MAX_SHOWN_LINES = 500_000;
const REST_NOT_SHOWN = '[The rest is too long to show. Save the part to read it all.]';

function splitLines(text: string): string[] {
  // A form feed only asks a printer for a new page.
  const lines = text
    .replaceAll('\f', '')
    .replace(/\n$/, '')
    .split('\n', MAX_SHOWN_LINES + 1);
  return lines.fill(REST_NOT_SHOWN, MAX_SHOWN_LINES);
}

export function fixedLine(line: string): BodyLine {
  const prefix = QUOTE_MARKS.exec(line)?.[0] ?? '';
  return {
    text: line.slice(prefix.length),
    quoteDepth: prefix.replaceAll(' ', '').length,
    prefix,
    kind: 'text',
  };
}

export function fixedLines(text: string, slices: Slices): Promise<BodyLine[]> {
  return mapLines(splitLines(text), slices, fixedLine);
}

/** format=flowed (RFC 3676): a line that ends in a space continues on the next line of the same quote depth. */
export async function flowedLines(text: string, deleteSpace: boolean, slices: Slices): Promise<BodyLine[]> {
  const paragraphs: { text: string; depth: number }[] = [];
  let continues = false;
  for (const line of splitLines(text)) {
    if (slices.due) await slices.pause();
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
  return mapLines(paragraphs, slices, (paragraph) => textLine(paragraph.text, paragraph.depth));
}

/** text/enriched (RFC 1896) without its commands. There a lone line break is a space. */
export function enrichedLines(text: string, slices: Slices): Promise<BodyLine[]> {
  return fixedLines(
    text
      .replace(/<<|<param>[^<]*<\/param>|<\/?[\w-]{1,60}>/gi, (command) => (command === '<<' ? '<' : ''))
      .replace(/\n(\n*)/g, (_, breaks: string) => breaks || ' '),
    slices,
  );
}
