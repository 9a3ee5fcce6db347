/**
 * A key press. A typed character has `text`, and is its own name but for `Space`. Other names are like `^X`,
 * `Return`, `PageDown`, `F1`, `Ctrl-Left`, `Shift-Tab` and `Alt-x`. A paste is one key, `Paste`, with its text.
 */
export interface Key {
  readonly name: string;
  readonly text?: string;
  /** Where the mouse was, for `Click`, `WheelUp` and `WheelDown`. */
  readonly at?: { readonly row: number; readonly column: number };
}

const NAMED_CONTROLS: Readonly<Record<string, string>> = {
  '\r': 'Return',
  '\t': 'Tab',
  '\b': 'Backspace',
  '\x7f': 'Backspace',
};

// prettier-ignore
const KEYS_BY_LETTER: Readonly<Record<string, string>> = {
  A: 'Up', B: 'Down', C: 'Right', D: 'Left', H: 'Home', F: 'End', Z: 'Shift-Tab',
  P: 'F1', Q: 'F2', R: 'F3', S: 'F4',
};

// prettier-ignore
const KEYS_BY_NUMBER: Readonly<Record<string, string>> = {
  1: 'Home', 2: 'Insert', 3: 'Delete', 4: 'End', 5: 'PageUp', 6: 'PageDown', 7: 'Home', 8: 'End',
  11: 'F1', 12: 'F2', 13: 'F3', 14: 'F4', 15: 'F5', 17: 'F6',
  18: 'F7', 19: 'F8', 20: 'F9', 21: 'F10', 23: 'F11', 24: 'F12',
};

// prettier-ignore
const IRREGULAR_KEYS: Readonly<Record<string, string>> = {
  // The Linux console.
  '[[A': 'F1', '[[B': 'F2', '[[C': 'F3', '[[D': 'F4', '[[E': 'F5',
  // rxvt.
  '[a': 'Shift-Up', '[b': 'Shift-Down', '[c': 'Shift-Right', '[d': 'Shift-Left',
  Oa: 'Ctrl-Up', Ob: 'Ctrl-Down', Oc: 'Ctrl-Right', Od: 'Ctrl-Left',
  // The keypad of a VT100.
  OM: 'Return',
};

/** xterm gives the modifiers as a number that counts from 1. */
const MODIFIERS = [
  '',
  'Shift-',
  'Alt-',
  'Alt-Shift-',
  'Ctrl-',
  'Ctrl-Shift-',
  'Ctrl-Alt-',
  'Ctrl-Alt-Shift-',
];
/** rxvt gives them as the last character. */
const MODIFIERS_BY_ENDING: Readonly<Record<string, string>> = {
  '~': '',
  $: 'Shift-',
  '^': 'Ctrl-',
  '@': 'Ctrl-Shift-',
};

const MOUSE_BUTTONS: Readonly<Record<number, string>> = { 0: 'Click', 64: 'WheelUp', 65: 'WheelDown' };
/** The older form of mouse report sends each number as a character, this much higher. */
const MOUSE_OFFSET = 32;

/** The key that sends this one character; null for a C1 control, which no key sends. */
export function characterKey(character: string): Key | null {
  const name = NAMED_CONTROLS[character];
  if (name !== undefined) return { name };
  if (character < ' ') return { name: `^${String.fromCharCode(character.charCodeAt(0) ^ 0x40)}` };
  if (character >= '\x80' && character <= '\x9f') return null;
  return { name: character === ' ' ? 'Space' : character, text: character };
}

/** The key that sends ESC and then `sequence`; null if there is none. */
export function sequenceKey(sequence: string): Key | null {
  if (/^\[[<M]/.test(sequence)) return mouseKey(sequence);
  const irregular = IRREGULAR_KEYS[sequence];
  if (irregular !== undefined) return { name: irregular };

  const [, first = '', second, ending = ''] = /^[[O](\d*)(?:;(\d+))?(.)$/.exec(sequence) ?? [];
  const endingModifiers = MODIFIERS_BY_ENDING[ending];
  const numbered = endingModifiers !== undefined;
  const name = numbered ? KEYS_BY_NUMBER[first] : KEYS_BY_LETTER[ending];
  const modifiers = MODIFIERS[Number(second ?? (numbered || first === '' ? 1 : first)) - 1];
  if (name === undefined || modifiers === undefined) return null;
  return { name: (endingModifiers ?? '') + modifiers + name };
}

/** Null for a release, and for the buttons that do nothing. */
function mouseKey(report: string): Key | null {
  const [button = -1, column = 0, row = 0] = report.startsWith('[M')
    ? [2, 3, 4].map((index) => report.charCodeAt(index) - MOUSE_OFFSET)
    : (/^\[<(\d+);(\d+);(\d+)M$/.exec(report)?.slice(1).map(Number) ?? []);
  const name = MOUSE_BUTTONS[button];
  return name === undefined ? null : { name, at: { row: row - 1, column: column - 1 } };
}
