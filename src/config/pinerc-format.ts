import { isSettingName } from './settings-table.js';

/** A `name=value` of a pinerc, whether or not the name means anything here. */
export interface PinercEntry {
  /** In lower case. */
  readonly name: string;
  /** As written, but for the blanks round each line. Line `line + n` of the file is line `n` of it. */
  readonly value: string;
  readonly line: number;
}

const ASSIGNMENT = /^([a-z][\w-]*)\s*=(.*)$/is;

/** Folder names such as `#md/Mail` and `#news.[]`, which on an indented line are not comments. */
const NAMESPACE = /^#[a-z]+[./]/i;

/** The entries in file order. Comments and lines that make no sense are passed over. */
export function parsePinerc(text: string): PinercEntry[] {
  const entries: { name: string; lines: string[]; line: number }[] = [];
  // The lines of the entry that an indented line would continue.
  let open: string[] | null = null;
  let afterComma = false;

  for (const [index, whole] of text.split('\n').entries()) {
    const line = whole.trim();
    const indented = /^\s/.test(whole);
    if (line === '' || (line.startsWith('#') && !(indented && NAMESPACE.test(line)))) {
      // An item that is commented out does not end its list.
      if (afterComma) open?.push('');
      else open = null;
      continue;
    }

    const [, typedName, value = ''] = ASSIGNMENT.exec(line) ?? [];
    const name = typedName?.toLowerCase();
    if (name !== undefined && (!indented || !afterComma || isSettingName(name))) {
      open = [value.trim()];
      entries.push({ name, lines: open, line: index + 1 });
    } else if (indented) {
      open?.push(line);
    } else {
      open = null;
    }
    afterComma = line.endsWith(',');
  }
  return entries.map(({ name, lines, line }) => ({ name, value: lines.join('\n'), line }));
}
