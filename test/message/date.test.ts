import { expect, onTestFinished, test, vi } from 'vitest';
import { formatDate, parseDate } from '../../src/message/date.js';

test.each([
  ['Tue, 3 Nov 2026 14:05:09 -0530 (IST)', '2026-11-03T19:35:09'],
  ['3 Nov 26 14:05 EST', '2026-11-03T19:05:00'],
  ['3 Nov 99 4:5:9 +1', '1999-11-03T03:05:09'],
  ['3 Nov 0102 14:05:09 -500', '2002-11-03T19:05:09'],
  ['03-NOV-2026 14:05:09', '2026-11-03T14:05:09'],
  ['Tue Nov  3 14:05:09 CET 2026', '2026-11-03T13:05:09'],
  ['Tue Nov  3 14:05:09 2026 +0100', '2026-11-03T13:05:09'],
  ['Tuesday, November 3rd, 2026 12:05 AM Eastern Daylight Time', '2026-11-03T04:05:00'],
  ['2026-11-03T14:05:09.123+02:00', '2026-11-03T12:05:09'],
  ['11/3/2026 2:05:09 PM GMT+2', '2026-11-03T12:05:09'],
  ['3.11.2026 14:05', '2026-11-03T14:05:00'],
  ['mar, 3 déc 2026 14.05.09 MET DST', '2026-12-03T12:05:09'],
  ['3 Nov 2026 14:05:09 XYZ', '2026-11-03T14:05:09'],
  ['3 Nov 2026', '2026-11-03T00:00:00'],
])('%s', (text, time) => {
  expect(parseDate(text)?.time.toISOString()).toBe(`${time}.000Z`);
});

test.each(['', 'sometime soon', '31 Feb 2026 10:00', '3 Nov 2026 25:00', 'Nov 3', '14:05:09', '3 Nov 20260'])(
  '%j is no date',
  (text) => {
    expect(parseDate(text)).toBeNull();
  },
);

test('writes the local zone, and reads it back', () => {
  vi.stubEnv('TZ', 'America/St_Johns');
  onTestFinished(() => void vi.unstubAllEnvs());
  const time = new Date('2026-01-01T01:02:03Z');
  expect(formatDate(time)).toBe('Wed, 31 Dec 2025 21:32:03 -0330');
  expect(parseDate(formatDate(time))).toEqual({ time, zoneMinutes: -210 });
});
