/** An arrival time that could not be read back would spoil the line that starts its message, so it is clamped. */
export function writableTime(received: Date, years: { readonly first: number; readonly last: number }): Date {
  const [earliest, latest] = [Date.UTC(years.first, 0, 1), Date.UTC(years.last, 11, 31, 23, 59, 59)];
  return new Date(Math.min(Math.max(received.getTime() || 0, earliest), latest));
}
