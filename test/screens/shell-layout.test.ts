import { expect, it, onTestFinished, vi } from 'vitest';
import { HEADER_COMMANDS } from '../../src/screens/composer/header-commands.js';
import { Display } from '../../src/screens/shell/display.js';
import { Ui } from '../../src/screens/shell/ui.js';
import { loadSettings } from '../../src/config/load.js';
import { findText, lineText } from '../../src/screens/parts/text-search.js';
import { bindCommands } from '../../src/screens/shell/command.js';
import { keyMenu, menuItemAt } from '../../src/screens/shell/key-menu.js';
import { menuOf } from '../../src/screens/shell/menu-pages.js';
import { progressBar } from '../../src/screens/shell/progress-bar.js';
import { StatusLine } from '../../src/screens/shell/status-line.js';
import { Task } from '../../src/screens/shell/task.js';
import { reportProgress } from '../../src/system/progress.js';
import { CellGrid } from '../../src/terminal/cell-grid.js';

it('shows every key with its whole label at every width, and finds it again under the mouse', () => {
  const menu = HEADER_COMMANDS.menu.map((page) =>
    page.map((command) => command && { ...command, label: `Do ${command.name}`.slice(0, 12), when: [] }),
  );
  const keymap = bindCommands({ ...HEADER_COMMANDS, menu }, null);
  const labels = menu.flat().flatMap((command) => command?.label ?? []);
  for (let width = 40; width <= 160; width++) {
    const { pages, spareKey } = menuOf(keymap, true, width);
    const drawn = pages.map((page) => keyMenu(page, width).map((row) => lineText(row).slice(0, width)));
    expect(
      labels.filter((label) => !drawn.flat().join('\n').includes(label)),
      `at ${width}`,
    ).toEqual([]);
    expect(keymap.commands.flatMap(({ keys }) => keys)).not.toContain(spareKey);
    const last = pages[0].findLastIndex(Boolean);
    const column = drawn[0][last % 2].lastIndexOf(pages[0][last].label);
    expect(menuItemAt(pages[0], width, last % 2, column)).toBe(pages[0][last]);
  }
});

it('marks alerts that have more behind them, and shows those after the next key', () => {
  const status = new StatusLine();
  const shown = (rows) => status.draw(40, rows, null).map((row) => lineText(row).trim());
  for (const text of ['one', 'two', 'three', 'four']) status.alert(text);
  status.say('remark');
  expect(shown(3)).toEqual(['[>three<]', '[four]', '[remark]']);
  status.clear();
  expect(shown(3)).toEqual(['[one]', '[two]']);
  status.clear();
  status.say('word '.repeat(50));
  expect(shown(2)).toEqual([expect.stringMatching(/^\[word/), expect.stringMatching(/\.\.\.\]$/)]);
  expect(status.journal.slice(0, 2).map(({ text }) => text)).toEqual(['one', 'two']);
});

it('shows slow work as a bar that swings until there is a total, and then fills', () => {
  vi.useFakeTimers();
  onTestFinished(() => vi.useRealTimers());
  const task = new Task('Sorting', () => {});
  const after = (ms) =>
    vi.advanceTimersByTime(ms) && task.progress && lineText(progressBar(task.progress, 40)).trim();
  expect(after(300)).toBeNull();
  expect([after(100), after(100)]).toEqual(['[Sorting ░███░░░░░░]', '[Sorting ░░███░░░░░]']);
  reportProgress(task.signal, 30, 50);
  expect(after(100)).toBe('[Sorting ██████░░░░  60%]');
});

it('shows slow background work under the title, beside what is being said', async () => {
  let rows = [];
  const paint = ({ lines }) => (rows = lines.map((line) => lineText(line).trim()));
  const terminal = { size: { rows: 10, columns: 40 }, onKey() {}, onResize() {}, paint };
  const ui = new Ui(
    new Display(
      terminal,
      'PINYON',
      loadSettings({ overrides: [], environment: process.env, isolated: true }),
      {},
    ),
    null,
  );
  let finish;
  const work = new Promise((resolve) => (finish = resolve));
  const screen = {
    keymap: { about: '', menu: [], commands: [] },
    title: () => ({ name: 'TEST', folder: null, position: '' }),
    draw: () => ({ lines: [], cursor: null }),
  };
  ui.start(screen, () => ui.briefly(work));
  ui.say('Hello');
  await expect
    .poll(() => [rows[1], rows[7]], { timeout: 10_000 })
    .toEqual([expect.stringContaining('███'), '[Hello]']);
  finish();
  await expect.poll(() => rows[1], { timeout: 10_000 }).toBe('');
});

it('finds text in either case, over a row break, and round the end', () => {
  const lines = ['😀 a (b)', 'the quick', '  brown 😀'].map((text) => [{ text }]);
  expect(findText(lines, 'QUICK brown', { row: 0, start: -1 })).toEqual({ row: 1, start: 4, end: 9 });
  expect(findText(lines, '(b)', { row: 2, start: 0 })).toEqual({ row: 0, start: 5, end: 8 });
  expect(findText(lines, '😀', { row: 0, start: 0 })).toMatchObject({ row: 2 });
  expect(findText([], 'a', { row: 0, start: -1 })).toBeNull();
});

it('writes a link whole, with no control from its address', () => {
  const grid = new CellGrid({ rows: 1, columns: 4 });
  const update = (text) => grid.update([[{ text, link: 'https://example.org/\x1b\\é' }]]);
  update('abcdef');
  expect(update('abxdef')).toContain(
    '\x1b]8;id=pinyon;https://example.org/%1b\\%c3%a9\x1b\\abxd\x1b]8;;\x1b\\',
  );
});
