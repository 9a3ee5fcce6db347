// Colours as Alpine writes them in a pinerc.
import { decodeEscapes } from '../../config/value-syntax.js';
import { nearestColour } from '../../terminal/colours.js';

/** Null is `transparent`: the terminal's own. */
export type Colour = number | null;

const NAMES = ['black', 'red', 'green', 'yellow', 'blue', 'magenta', 'cyan', 'white'];
const GREYS = new Map([
  ['colorlgr', 250],
  ['colormgr', 244],
  ['colordgr', 238],
]);

/** Undefined for anything that is not a colour. */
export function parseColour(written: string): Colour | undefined {
  const text = written.trim().toLowerCase();
  if (text === 'transparent') return null;
  if (NAMES.includes(text)) return NAMES.indexOf(text);
  const digits = /^color(\d+)$|^(\d+) *, *(\d+) *, *(\d+)$/.exec(text)?.slice(1).filter(Boolean);
  if (!digits) return GREYS.get(text);
  if (digits.some((each) => Number(each) > 255)) return undefined;
  const [first = 0, green, blue] = digits.map(Number);
  return green === undefined || blue === undefined ? first : nearestColour([first, green, blue]);
}

export interface ColourRule {
  /** Of a header field or a keyword, in lower case. */
  readonly name: string;
  readonly foreground: string;
  readonly background: string;
  /** In lower case. The text must contain one of these, if there are any. */
  readonly patterns: readonly string[];
}

/** Reads items like `/HDR=From/FG=red/BG=white/VAL=ann`. */
export function parseColourRules(items: readonly string[]): ColourRule[] {
  // The commas of an `r,g,b` colour have split its item, unless they were escaped.
  const rules = items.join(',').split(/,(?=\/HDR=)/i);
  return rules.map((rule) => {
    const field = (name: string): string => {
      const value = new RegExp(String.raw`(?<!\\)/${name}=((?:\\.|[^/])*)`, 'i').exec(rule)?.[1] ?? '';
      return decodeEscapes(value.replaceAll('\\/', '/')).trim().toLowerCase();
    };
    const patterns = field('VAL').split(',').filter(Boolean);
    return { name: field('HDR'), foreground: field('FG'), background: field('BG'), patterns };
  });
}
