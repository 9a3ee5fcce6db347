import type { Line, Span, Style } from '../../terminal/frame.js';

/** A place in laid-out text. Offsets count UTF-16 units of the row. */
export interface Match {
  readonly row: number;
  readonly start: number;
  readonly end: number;
}

export function lineText(line: Line): string {
  return line.map(({ text }) => text).join('');
}

/** The next match after a place, going round at the end. A phrase is found even where it wraps onto the next row. */
export function findText(
  lines: readonly Line[],
  wanted: string,
  after: Pick<Match, 'row' | 'start'>,
): Match | null {
  const pattern = new RegExp(wanted.replace(/[$()*+.?[\\\]^{|}]/g, '\\$&').replace(/ +/g, '\\s+'), 'giu');
  for (let distance = 0; distance <= lines.length; distance++) {
    const row = (after.row + distance) % lines.length;
    const text = lineText(lines[row] ?? []);
    pattern.lastIndex = distance === 0 ? after.start + nextCharacterLength(text, after.start) : 0;
    const found = pattern.exec(`${text} ${lineText(lines[row + 1] ?? [])}`);
    if (found && found.index < text.length) {
      return { row, start: found.index, end: Math.min(text.length, found.index + found[0].length) };
    }
  }
  return null;
}

function nextCharacterLength(text: string, offset: number): number {
  return (text.codePointAt(offset) ?? 0) > 0xffff ? 2 : 1;
}

/** The line with a further style on a part of it. */
export function restyled(line: Line, { start, end }: Match, style: Style): Line {
  let offset = 0;
  return line.flatMap((span): Span[] => {
    const [from, to] = [Math.max(0, start - offset), Math.max(0, end - offset)];
    offset += span.text.length;
    return [
      { ...span, text: span.text.slice(0, from) },
      { ...span, text: span.text.slice(from, to), style: { ...span.style, ...style } },
      { ...span, text: span.text.slice(to) },
    ].filter(({ text }) => text !== '');
  });
}
