import { expect, it } from 'vitest';
import { smartDate } from '../../src/message/date-wording.js';
import { columnWidths, parseIndexFormat } from '../../src/screens/index/format/index-format.js';
import { threadMarks } from '../../src/screens/index/thread-marks.js';
import { ThreadTree } from '../../src/services/views/thread-tree.js';

it.each([
  ['2026-01-09T00:05', '00:05'],
  ['2026-01-08T23:59', 'Yesterday'],
  ['2026-01-03T12:00', 'Saturday'],
  ['2026-01-02T12:00', 'Jan  2'],
  ['2025-11-20T12:00', 'Nov 20'],
  ['2025-03-03T12:00', '03/03/25'],
  ['2026-01-10T12:00', 'Tomorrow'],
  ['2026-01-11T12:00', '01/11/26'],
])('on 9 January 2026, %s reads %s', (time, shown) => {
  expect(smartDate(new Date(time), new Date('2026-01-09T12:00'))).toBe(shown);
});

it('draws a thread as a tree', () => {
  const depths = Uint32Array.of(0, 1, 2, 2, 1, 2, 0);
  const tree = new ThreadTree(depths);
  expect(Array.from(depths, (_, position) => threadMarks(tree, position, false, 'struct'))).toEqual([
    '. ',
    '. |-',
    '  | |-',
    '  | \\-',
    '. \\-',
    '    \\-',
    '  ',
  ]);
});

it('draws any row of a thread 50,000 deep in the same few columns', () => {
  const tree = new ThreadTree(Uint32Array.from({ length: 50_000 }, (_, depth) => depth));
  expect(threadMarks(tree, 49_999, false, 'struct')).toBe(`${' '.repeat(16)}\\-`);
  expect([tree.endOf(0), tree.startOf(49_999)]).toEqual([50_000, 0]);
});

it.each([
  ['STATUS MSGNO SMARTDATETIME24 FROMORTO(33%) SIZENARROW SUBJKEY(67%)', [3, 3, 9, 18, 5, 37]],
  ['msgno from subject', [3, 25, 50]],
  ['MSGNO FROM(20%) SUBJECT(20%) SIZE', [3, 34, 33, 7]],
  ['MSGNO FROM (10) SUBJECT(20) SIZE', [3, 10, 20, 7]],
  ['MSGNO FROM(30%) SUBJECT TO SIZE', [3, 23, 29, 14, 7]],
  ['FROM(100%) SUBJECT', [63, 16]],
  ['HEADER:X-Spam(3,4,=\\, ,R) constructor SUBJECT(', [3, 76]],
])('shares 80 columns by %s', (format, widths) => {
  expect(columnWidths(parseIndexFormat(format).columns, 80, 9)).toEqual(widths);
});
