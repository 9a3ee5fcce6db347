/** The longest line that the composer leaves unencoded; RFC 3676 section 4.2 asks for 78 at most. */
const LONGEST_LINE = 76;
/** The RFC's advice, which leaves room for quote marks in replies. */
const WRAP_COLUMN = 72;
/** However deep the quoting, a wrapped line has room for this much text. */
const LEAST_ROOM = 20;
const SIGNATURE_SEPARATOR = '-- ';

interface Paragraph {
  readonly depth: number;
  /** Without quote marks. All but the last end in a space. */
  readonly lines: string[];
}

/** Turns the editor's text into format=flowed (RFC 3676, DelSp=no). Lines end in LF. */
export function flowedText(text: string): string {
  return paragraphs(text).flatMap(wireLines).join('\n');
}

function paragraphs(text: string): Paragraph[] {
  const found: Paragraph[] = [];
  let open: Paragraph | null = null;
  for (const line of text.split(/\r\n|\r|\n/)) {
    const marks = /^(?:> ?)*/.exec(line)?.[0] ?? '';
    const depth = marks.replaceAll(' ', '').length;
    const content = line.slice(marks.length);
    const standsAlone = content === SIGNATURE_SEPARATOR || content.trim() === '';
    if (open === null || open.depth !== depth || standsAlone) {
      open = { depth, lines: [] };
      found.push(open);
    }
    open.lines.push(content);
    if (standsAlone || !content.endsWith(' ')) open = null;
  }
  return found;
}

function wireLines({ depth, lines }: Paragraph): string[] {
  const last = lines.at(-1) ?? '';
  // A space left at the end would join the next paragraph, or the blank line before it, to this one.
  const closed = lines.with(-1, last === SIGNATURE_SEPARATOR ? last : last.replace(/(?<! ) +$/, ''));
  const asTyped = closed.map((line) => withPrefix(line, depth));
  if (asTyped.every((line) => line.length <= LONGEST_LINE)) return asTyped;
  const room = Math.max(WRAP_COLUMN - depth - 1, LEAST_ROOM);
  return wrapped(closed.join(''), room).map((line) => withPrefix(line, depth));
}

function withPrefix(content: string, depth: number): string {
  if (depth > 0) return '>'.repeat(depth) + (content === '' ? '' : ` ${content}`);
  return /^(?: |>|From )/.test(content) ? ` ${content}` : content;
}

/** Breaks only after spaces, so a long link stays whole. */
function wrapped(text: string, room: number): string[] {
  const lines: string[] = [];
  let line = '';
  for (const word of text.split(/(?<= )(?! )/)) {
    const mayEnd = line.trim() !== '' && line !== SIGNATURE_SEPARATOR;
    if (mayEnd && line.length + word.length > room) {
      lines.push(line);
      line = '';
    }
    line += word;
  }
  return [...lines, line];
}
