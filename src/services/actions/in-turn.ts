import { explain, MailError, throwIfCancelled } from '../../system/errors.js';
import { reportProgress } from '../../system/progress.js';
import { Slices } from '../../system/slices.js';
import { withCommas } from '../../text/plural.js';

/** Goes through many messages, telling of progress, letting keys in and honouring ^C. */
export async function* inTurn<Item>(
  items: readonly Item[],
  signal: AbortSignal | undefined,
): AsyncIterable<Item> {
  const slices = new Slices(signal);
  for (const [done, item] of items.entries()) {
    throwIfCancelled(signal);
    if (items.length > 1) reportProgress(signal, done, items.length);
    if (slices.due) await slices.pause();
    yield item;
  }
}

/** For work that cannot be taken back: says how much was done before the failure, if any was. */
export function stoppedAfter(error: unknown, done: number, total: number, verb: string): unknown {
  if (done === 0) return error;
  const { code, message } = explain(error, 'Stopped');
  return new MailError(code, `${withCommas(done)} of ${withCommas(total)} messages ${verb}. ${message}`, {
    cause: error,
  });
}
