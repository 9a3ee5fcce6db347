import type { Line } from '../../terminal/frame.js';
import { wrapLine } from '../../text/wrap.js';
import { paragraphs } from '../parts/paragraphs.js';
import { THEME } from '../shell/theme.js';

const KEY_COLUMN = 22;
/** More would be noise: the rest are digits and other spellings. */
const MOST_KEYS_SHOWN = 3;

/** One page of help. */
export interface Topic {
  /** As a link to it reads. */
  readonly name: string;
  /** Where the manual has more. */
  readonly manual: string;
  readonly text: readonly string[];
  readonly commands?: readonly { readonly keys: readonly string[]; readonly help: string }[];
}

export function topicLines({ text, commands = [] }: Topic, columns: number): Line[] {
  const keyColumn = Math.min(KEY_COLUMN, Math.floor(columns / 3));
  const keyRows = commands.flatMap(({ keys, help }) => {
    const names = keyNames(keys, keyColumn);
    return wrapLine(help, columns - keyColumn).map((row, index): Line => [
      { text: (index === 0 ? names : '').padEnd(keyColumn), style: THEME.heading },
      { text: row },
    ]);
  });
  return [...paragraphs(text, columns), ...keyRows, ...(keyRows.length > 0 ? [[]] : [])];
}

function keyNames(keys: readonly string[], width: number): string {
  const names = `  ${keys.slice(0, MOST_KEYS_SHOWN).join(' ')} `;
  return names.length <= width || keys.length === 1 ? names : keyNames(keys.slice(0, -1), width);
}
