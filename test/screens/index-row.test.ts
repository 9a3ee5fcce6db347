import { expect, it } from 'vitest';
import { smartDate } from '../../src/screens/messages/index-row.js';
import { threadMarks } from '../../src/screens/messages/thread-marks.js';

it.each([
  ['2026-01-09T00:05', '00:05'],
  ['2026-01-08T23:59', 'Yesterday'],
  ['2026-01-03T12:00', 'Saturday'],
  ['2026-01-02T12:00', 'Jan  2'],
  ['2025-11-20T12:00', 'Nov 20'],
  ['2025-03-03T12:00', '03/03/25'],
  ['2026-01-10T12:00', '01/10/26'],
])('on 9 January 2026, %s reads %s', (time, shown) => {
  expect(smartDate(new Date(time), new Date('2026-01-09T12:00'))).toBe(shown);
});

it('draws a thread as a tree', () => {
  const depths = Uint32Array.of(0, 1, 2, 2, 1, 2, 0);
  expect(Array.from(depths, (_, position) => threadMarks(depths, position))).toEqual([
    '. ',
    '. |-',
    '  | |-',
    '  | \\-',
    '. \\-',
    '    \\-',
    '  ',
  ]);
});
