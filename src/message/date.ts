import { withoutComments } from './field-scanner.js';

export const MONTHS: readonly string[] = 'Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec'.split(' ');
export const WEEKDAYS: readonly string[] = 'Sun Mon Tue Wed Thu Fri Sat'.split(' ');

export interface ZonedTime {
  readonly time: Date;
  /** East of UTC. */
  readonly zoneMinutes: number;
}

/** Several times the longest real date, so that no pattern here can be slow. */
const MAX_DATE_LENGTH = 200;

/** By hours east of UTC. An unknown name, like a military letter, counts as UTC (RFC 5322 section 4.3). */
const ZONE_NAMES: readonly (readonly [number, string])[] = [
  [-10, 'hst hawaiian'],
  [-9, 'akst'],
  [-8, 'pst akdt pacific'],
  [-7, 'mst pdt mountain'],
  [-6, 'cst mdt central'],
  [-5, 'est cdt eastern'],
  [-4, 'ast edt'],
  [-3.5, 'nst'],
  [-3, 'adt brt art'],
  [-2.5, 'ndt'],
  [-2, 'brst'],
  [1, 'cet met mez bst west wat'],
  [2, 'cest mest mesz metdst eet sast cat'],
  [3, 'eest msk eat idt'],
  [4, 'msd'],
  [5, 'pkt'],
  [5.5, 'ist'],
  [7, 'ict wib'],
  [8, 'hkt sgt awst pht'],
  [9, 'jst kst'],
  [9.5, 'acst'],
  [10, 'aest'],
  [10.5, 'acdt'],
  [11, 'aedt'],
  [12, 'nzst'],
  [13, 'nzdt'],
];
const ZONE_HOURS: ReadonlyMap<string, number> = new Map(
  ZONE_NAMES.flatMap(([hours, names]) => names.split(' ').map((name) => [name, hours])),
);

/** English, then what programs set to other western languages write. */
const MONTH_PATTERNS: readonly RegExp[] =
  'jan|ene|gen f[eé][bv] m[aä]r|mrt a[pbv]r ma[yigj]|mei jun|juin|giu jul|juil|lug aug|ago|ao[uû] se[pt] o[ckut]t nov d[eéi][cz]'
    .split(' ')
    .map((starts) => new RegExp(`^(?:${starts})`));

const CLOCK = /(?<!\d)(\d\d?):(\d\d?)(?::(\d\d?)(?:[.,]\d+)?)?(?:\s*([ap])\.?m\b\.?)?/;
const DOTTED_CLOCK = /(?<=\s)(\d\d?)\.(\d\d)\.(\d\d)(?!\d)/;
const OFFSET = /([+-])\s*(\d\d?):?(\d\d)?(?!\d)/;

/** Reads RFC 5322 dates, their obsolete forms, asctime, ISO 8601 and near misses. No zone means UTC. */
export function parseDate(text: string): ZonedTime | null {
  const plain = withoutComments(text.slice(0, MAX_DATE_LENGTH)).toLowerCase();
  const clock = CLOCK.exec(plain) ?? DOTTED_CLOCK.exec(plain);
  const before = clock ? plain.slice(0, clock.index) : plain;
  const after = clock ? plain.slice(clock.index + clock[0].length) : '';
  const day = readDay(before) ?? readDay(`${before} ${after.replace(OFFSET, ' ')}`);
  const seconds = clock ? readClock(clock) : 0;
  if (day === null || seconds === null) return null;
  const zoneMinutes = readZone(after);
  return { time: new Date(day + (seconds - zoneMinutes * 60) * 1000), zoneMinutes };
}

function readDay(text: string): number | null {
  const [first, second, third] = text.match(/\d+/g) ?? [];
  if (first === undefined || second === undefined) return null;
  // The last name wins, since a weekday such as "mardi" can look like a month.
  const month = (text.match(/[a-zà-ÿ]{3,}/g) ?? [])
    .map((word) => MONTH_PATTERNS.findIndex((pattern) => pattern.test(word)) + 1)
    .findLast((number) => number > 0);
  const yearFirst = first.length === 4;
  if (month !== undefined) return yearFirst ? utcDay(first, month, second) : utcDay(second, month, first);
  if (third === undefined || !/\d[-/.]\d+[-/.]\d/.test(text)) return null;
  if (yearFirst) return utcDay(first, Number(second), third);
  const dayFirst = Number(first) > 12 || /\d\.\d/.test(text);
  return dayFirst ? utcDay(third, Number(second), first) : utcDay(third, Number(first), second);
}

function utcDay(yearDigits: string, month: number, dayDigits: string): number | null {
  let year = Number(yearDigits);
  // Programs that missed the year 2000 count from 1900, and write 2002 as 102 or 0102.
  if (year < 200) year += year < 50 ? 2000 : 1900;
  const date = new Date(Date.UTC(year, month - 1, Number(dayDigits)));
  const exists = date.getUTCMonth() === month - 1 && date.getUTCDate() === Number(dayDigits);
  return exists && year >= 1900 && year <= 9999 ? date.getTime() : null;
}

function readClock([, hourDigits, minutes, seconds = '0', half]: RegExpExecArray): number | null {
  let hours = Number(hourDigits);
  if (half !== undefined && hours <= 12) hours = (hours % 12) + (half === 'p' ? 12 : 0);
  if (hours > 24 || Number(minutes) > 59 || Number(seconds) > 60) return null;
  return hours * 3600 + Number(minutes) * 60 + Number(seconds);
}

function readZone(text: string): number {
  const [, sign, hours, minutes = '0'] =
    /([+-])\s*(\d\d?):?(\d\d)(?!\d)/.exec(text) ?? OFFSET.exec(text) ?? [];
  if (hours !== undefined && Number(hours) < 24 && Number(minutes) < 60) {
    const distance = Number(hours) * 60 + Number(minutes);
    return sign === '-' ? 0 - distance : distance;
  }
  const named = ZONE_HOURS.get(/[a-z]+/.exec(text)?.[0] ?? '') ?? 0;
  return (named + (/\b(?:daylight|dst)\b/.test(text) ? 1 : 0)) * 60;
}

/** RFC 5322 form, in the local zone. */
export function formatDate(date: Date): string {
  const pad = (number: number): string => String(number).padStart(2, '0');
  const east = Math.round(-date.getTimezoneOffset());
  const zone = `${east < 0 ? '-' : '+'}${pad(Math.floor(Math.abs(east) / 60))}${pad(Math.abs(east) % 60)}`;
  const day = `${WEEKDAYS[date.getDay()]}, ${date.getDate()} ${MONTHS[date.getMonth()]} ${date.getFullYear()}`;
  return `${day} ${pad(date.getHours())}:${pad(date.getMinutes())}:${pad(date.getSeconds())} ${zone}`;
}
