import type { Line } from '../../terminal/frame.js';
import { wrapLine } from '../../text/wrap.js';
import type { Keymap } from '../shell/command.js';
import { THEME } from '../shell/theme.js';
import type { Ui } from '../shell/ui.js';
import { showText } from './text-screen.js';

const KEY_COLUMN = 22;
/** More would be noise: the rest are digits and other spellings. */
const MOST_KEYS_SHOWN = 3;

export function showHelp(ui: Ui, keymap: Keymap): Promise<void> {
  return showText(ui, 'HELP', (columns) => helpLines(keymap, columns));
}

function helpLines({ about, commands }: Keymap, columns: number): Line[] {
  const keyColumn = Math.min(KEY_COLUMN, Math.floor(columns / 3));
  const keyRows = commands.flatMap(({ keys, help: text }) => {
    const names = `  ${keys.slice(0, keyColumn < KEY_COLUMN ? 1 : MOST_KEYS_SHOWN).join(' ')} `;
    return wrapLine(text, columns - keyColumn).map((row, index): Line => [
      { text: (index === 0 ? names : '').padEnd(keyColumn), style: THEME.heading },
      { text: row },
    ]);
  });
  const paragraph = (text: string): Line[] => [...wrapLine(text, columns).map((row) => [{ text: row }]), []];
  return [
    ...paragraph(about),
    ...paragraph('^X means Ctrl and X together. Letters work in either case.'),
    ...keyRows,
  ];
}
