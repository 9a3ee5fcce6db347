// Progress travels on the signal that cancels the work, so the layers in between need not know of it.
const shares = new WeakMap<AbortSignal, number>();

/** Says how far the work that was given this signal has come, in any unit. Cheap enough for every turn of a loop. */
export function reportProgress(signal: AbortSignal | undefined, done: number, total: number): void {
  if (signal && total > 0) shares.set(signal, Math.min(1, Math.max(0, done / total)));
}

/** From 0 to 1, or null when the work has not said. */
export function shareDone(signal: AbortSignal): number | null {
  return shares.get(signal) ?? null;
}
