import { MONTHS } from '../../message/date.js';
import type { Services } from '../../services/services.js';
import { correspondent, shortSize, statusMarks } from '../../services/views/summary-fields.js';
import type { Summary } from '../../store/contract.js';
import { safeText } from '../../text/safe-text.js';
import { fit } from '../../text/width.js';

const DAY_MS = 86_400_000;
const DAY_NAMES = ['Sunday', 'Monday', 'Tuesday', 'Wednesday', 'Thursday', 'Friday', 'Saturday'];
const STATUS_WIDTH = 3;
const DATE_WIDTH = 9;
const SIZE_WIDTH = 5;
/** Below this, the size column gives its room to the subject. */
const NARROW_SCREEN = 60;
/** Past half a year, a month and day could be taken for this year's. */
const MONTHS_WITHOUT_YEAR = 6;

export interface RowPlace {
  readonly number: number;
  readonly highestNumber: number;
  readonly threadMarks: string;
  readonly columns: number;
}

/** Pine's default format: status, number, date, from or to, size, subject. */
export function indexRow(
  summary: Summary | undefined,
  place: RowPlace,
  services: Services,
  now: Date,
): string {
  const { columns } = place;
  const number = String(place.number).padStart(Math.max(3, String(place.highestNumber).length));
  if (!summary) return `${' '.repeat(STATUS_WIDTH)} ${number}`;

  const start = `${statusMarks(summary, services)} ${number} ${smartDate(summary.header.date()?.time, now).padEnd(DATE_WIDTH)} `;
  const size = columns < NARROW_SCREEN ? ' ' : ` ${shortSize(summary.size).padStart(SIZE_WIDTH)} `;
  const nameWidth = Math.max(0, Math.floor((columns - start.length - size.length) / 3));
  const name = fit(safeText(correspondent(summary, services.identity)), nameWidth);
  return `${start}${name}${size}${place.threadMarks}${summary.header.text('subject')}`;
}

/** The time today, then `Yesterday`, the weekday, `Nov  2`, and `03/03/20`. */
export function smartDate(time: Date | undefined, now: Date): string {
  if (!time) return '';
  const two = (number: number): string => String(number).padStart(2, '0');
  const dayOf = (date: Date): number =>
    Date.UTC(date.getFullYear(), date.getMonth(), date.getDate()) / DAY_MS;
  const daysAgo = dayOf(now) - dayOf(time);
  const monthsAgo = (now.getFullYear() - time.getFullYear()) * 12 + now.getMonth() - time.getMonth();
  if (daysAgo === 0) return `${two(time.getHours())}:${two(time.getMinutes())}`;
  if (daysAgo === 1) return 'Yesterday';
  if (daysAgo > 1 && daysAgo < 7) return DAY_NAMES[time.getDay()] ?? '';
  if (daysAgo > 0 && (time.getFullYear() === now.getFullYear() || monthsAgo < MONTHS_WITHOUT_YEAR)) {
    return `${MONTHS[time.getMonth()]} ${String(time.getDate()).padStart(2)}`;
  }
  return `${two(time.getMonth() + 1)}/${two(time.getDate())}/${two(time.getFullYear() % 100)}`;
}
