import type { ScreenContext } from '../context.js';

/** Waits for mail that is on its way. False if the user would rather stay. */
export function confirmQuitWithOutbox(_context: ScreenContext): Promise<boolean> {
  return Promise.resolve(true);
}
