// Colours are numbers in xterm's palette: 16 that the terminal's theme sets, a 6x6x6 cube, then 24 greys.
import type { Environment } from '../system/user-directories.js';

export type ColourCount = 0 | 8 | 16 | 256;
export type Rgb = readonly [red: number, green: number, blue: number];

const FIRST_OF_CUBE = 16;
const FIRST_GREY = 232;
const CUBE_LEVELS = [0, 95, 135, 175, 215, 255];
const [BLACK, WHITE, BRIGHT] = [0, 7, 8];
/** Channels that differ by less than this make a grey. */
const LEAST_TINT = 40;

const MONOCHROME_TERMINAL = /^$|^vt\d|-(?:m|mono)$/;
const RICH_TERMINAL = /256col|direct|kitty|alacritty|foot|wezterm|ghostty/;

export function terminalColours({ TERM = '', COLORTERM }: Environment): ColourCount {
  if (MONOCHROME_TERMINAL.test(TERM)) return 0;
  if (RICH_TERMINAL.test(TERM) || COLORTERM === 'truecolor' || COLORTERM === '24bit') return 256;
  return TERM.includes('16col') ? 16 : 8;
}

/** These print a hyperlink's address, or hang on it, where others ignore what they do not know. */
export function garblesLinks({ TERM = '' }: Environment): boolean {
  return /^(?:linux|vt\d|cons\d)/.test(TERM);
}

/** The closest of the colours that are the same on every terminal. */
export function nearestColour([red, green, blue]: Rgb): number {
  const distance = (colour: number): number => {
    const other = rgbOf(colour);
    return Math.hypot(red - other[0], green - other[1], blue - other[2]);
  };
  let best = FIRST_OF_CUBE;
  for (let colour = best; colour < 256; colour++) if (distance(colour) < distance(best)) best = colour;
  return best;
}

/** The colour as a terminal with fewer can show it. It goes by hue, since by distance most dark colours are black. */
export function reducedColour(colour: number, count: Exclude<ColourCount, 0>): number {
  if (colour < count) return colour;
  if (colour < FIRST_OF_CUBE) return colour - BRIGHT;
  const rgb = rgbOf(colour);
  const [least, most] = [Math.min(...rgb), Math.max(...rgb)];
  if (most - least < LEAST_TINT) {
    const greys = count === 8 ? [BLACK, WHITE] : [BLACK, BLACK + BRIGHT, WHITE, WHITE + BRIGHT];
    return greys[Math.round((most / 255) * (greys.length - 1))] ?? WHITE;
  }
  const hue = rgb.reduce(
    (bits, level, place) => (level > (least + most) / 2 ? bits | (1 << place) : bits),
    0,
  );
  return count === 16 && most === 255 ? hue + BRIGHT : hue;
}

function rgbOf(colour: number): Rgb {
  if (colour >= FIRST_GREY) {
    const grey = 8 + 10 * (colour - FIRST_GREY);
    return [grey, grey, grey];
  }
  const level = (step: number): number => CUBE_LEVELS[Math.floor((colour - FIRST_OF_CUBE) / step) % 6] ?? 0;
  return [level(36), level(6), level(1)];
}
