import type { BigIntStats } from 'node:fs';
import { setTimeout } from 'node:timers/promises';

/** File times advance with the kernel's tick, which is 10 ms at the slowest. */
const CLOCK_TICK_MS = 11;

/** Whether nothing has touched the file between two looks. No program can set the change time back. */
export function isUnchanged(one: BigIntStats, other: BigIntStats): boolean {
  return (
    isSameFile(one, other) &&
    one.size === other.size &&
    one.mtimeNs === other.mtimeNs &&
    one.ctimeNs === other.ctimeNs
  );
}

export function isSameFile(one: BigIntStats, other: BigIntStats): boolean {
  return one.ino === other.ino && one.dev === other.dev;
}

/** Waits, before a lock is let go, until the next change is sure to get a later time than the last. */
export async function letTimesSettle(stats: BigIntStats): Promise<void> {
  const age = Date.now() - Number(stats.ctimeMs);
  if (age >= 0 && age < CLOCK_TICK_MS) await setTimeout(CLOCK_TICK_MS - age);
}
