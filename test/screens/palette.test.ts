import { expect, it } from 'vitest';
import { loadSettings } from '../../src/config/load.js';
import { parseColour } from '../../src/screens/shell/colour-syntax.js';
import { Palette } from '../../src/screens/shell/palette.js';
import { headerStyle, keywordStyle, onCursor, THEME } from '../../src/screens/shell/theme.js';
import { reducedColour } from '../../src/terminal/colours.js';
import { Home } from '../support/home.js';

function palette(pinerc: string[] = [], variables = {}) {
  const environment = { HOME: new Home([], pinerc).directory, TERM: 'xterm-256color', ...variables };
  const painter = new Palette(loadSettings({ overrides: [], environment }), environment);
  const paint = (...lines) => painter.paint(lines, 10);
  return { paint, look: (style, text = 'x') => paint([], [{ text, style }])[1][0].style };
}
const coloursOf = ({ look }) =>
  Object.values(THEME)
    .map(look)
    .flatMap(({ foreground, background }) => [foreground, background])
    .filter((colour) => colour !== undefined);
const current = (style) => onCursor([{ text: 'x', style }])[0].style;

it.each([
  ['red', 1],
  [' Cyan ', 6],
  ['color009', 9],
  ['color208', 208],
  ['colordgr', 238],
  ['255,135,000', 208],
  ['128, 128, 128', 244],
  ['transparent', null],
  ['color256', undefined],
  ['1,2', undefined],
  ['puce', undefined],
  ['', undefined],
])('reads the colour "%s"', (written, colour) => expect(parseColour(written)).toBe(colour));

it('keeps the hue on a terminal with fewer colours', () => {
  expect([22, 17, 196, 12, 231, 235].map((colour) => reducedColour(colour, 8))).toEqual([2, 4, 1, 4, 7, 0]);
  expect([22, 196, 12, 231, 240].map((colour) => reducedColour(colour, 16))).toEqual([2, 9, 12, 15, 8]);
});

it.each([
  ['NO_COLOR', [], { NO_COLOR: '1' }],
  ['no-color', ['color-style=no-color'], {}],
  ['a VT100', [], { TERM: 'vt100' }],
])('%s leaves no colour, and every highlight', (_, pinerc, variables) => {
  const plain = palette(['title-background-color=red', ...pinerc], variables);
  expect(coloursOf(plain)).toEqual([]);
  for (const role of ['title', 'cursorLine', 'menuKey', 'match', 'currentLink'])
    expect(plain.look(THEME[role]).inverse).toBe(true);
});

it('uses as many colours as TERM has, unless more are forced', () => {
  const pinerc = ['quote1-foreground-color=color196'];
  expect(Math.max(...coloursOf(palette(pinerc, { TERM: 'xterm' })))).toBe(7);
  const forced = palette([...pinerc, 'color-style=force-xterm-256color'], { TERM: 'xterm' });
  expect(forced.look(THEME.quote1)).toEqual({ foreground: 196 });
});

it('sets a background by default only on bars', () => {
  const looks = Object.values(THEME).map((role) => palette().look(role));
  expect(looks.filter(({ background, inverse }) => background !== undefined && !inverse)).toEqual([]);
});

it("takes the pinerc's colours, and passes over what it cannot use", () => {
  const { look, paint } = palette([
    'color-style=some-later-style',
    'normal-foreground-color=white',
    'normal-background-color=blue',
    'reverse-foreground-color=black',
    'reverse-background-color=cyan',
    'quote1-foreground-color=yellow',
    'quote1-background-color=transparent',
    'quote2-foreground-color=puce',
    'quote3-foreground-color=red',
    'quote3-background-color=red',
  ]);
  expect(look(THEME.quote1)).toEqual({ foreground: 3 });
  expect(look(THEME.quote2)).toEqual({ foreground: 29, background: 4 });
  expect(look(THEME.quote3)).toEqual({ foreground: 133, background: 4 });
  expect(look(THEME.title)).toEqual({ foreground: 0, background: 6 });
  expect(paint([])[0]).toEqual([{ text: ' '.repeat(10), style: { foreground: 7, background: 4 } }]);
});

it('colours header fields and keywords by name, with commas bare or escaped', () => {
  const { look } = palette([
    'viewer-hdr-colors=/HDR=Subject/FG=255,000,000/BG=transparent,',
    '\t/HDR=from/FG=000\\x2C000\\x2C255/BG=white/VAL=ann,a\\/b',
    'keyword-colors=/HDR=Work/FG=black/BG=yellow',
  ]);
  expect(look(headerStyle('SUBJECT'))).toEqual({ foreground: 196 });
  for (const text of ['Ann', 'a/b'])
    expect(look(headerStyle('From'), text)).toEqual({ foreground: 21, background: 7 });
  expect(look(headerStyle('From'), 'Bob')).toEqual({});
  expect(look(keywordStyle('work'))).toEqual({ foreground: 0, background: 3 });
});

it.each([
  ['flip-colors', { foreground: 1, background: 7, inverse: true }],
  ['reverse', { foreground: 0, background: 6 }],
  ['reverse-fg', { foreground: 0, background: 7 }],
  ['reverse-bg-no-ambiguity', { foreground: 1, background: 6 }],
])('current-indexline-style=%s', (style, expected) => {
  const { look } = palette([
    `current-indexline-style=${style}`,
    'reverse-foreground-color=black',
    'reverse-background-color=cyan',
    'index-from-foreground-color=red',
    'index-from-background-color=white',
  ]);
  expect(look(current(THEME.indexFrom))).toEqual(expected);
  expect(look(current(THEME.indexDate))).toEqual({ foreground: 0, background: 6 });
});

it("gives the title the colours of the current message's mark", () => {
  const title = (style, mark) =>
    palette([`titlebar-color-style=${style}`, 'index-important-background-color=red']).paint(
      [{ text: 'title', style: THEME.title }],
      [{ text: '*', style: current(mark) }],
    )[0][0].style;
  expect(title('indexline', THEME.indexImportant)).toEqual({ background: 1, inverse: false });
  expect(title('reverse-indexline', THEME.indexImportant)).toEqual({ background: 1, inverse: true });
  expect(title('indexline', THEME.indexNew)).toEqual(title('default', THEME.indexImportant));
});

it('sends no hyperlink to the Linux console', () => {
  const linkOn = (TERM) =>
    palette([], { TERM }).paint([{ text: 'x', link: 'https://example.org' }])[0][0].link;
  expect([linkOn('xterm'), linkOn('linux')]).toEqual(['https://example.org', undefined]);
});
