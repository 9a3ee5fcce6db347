import { MailError, throwIfCancelled } from '../../system/errors.js';
import type { Store } from '../contract.js';
import type { MailboxName } from '../mailbox-name.js';

/** What is left of a store when its server alone decides which folders there are and what goes into them. */
export type ReadingStore = Pick<Store, 'list' | 'status' | 'setSubscribed' | 'open' | 'close'>;

/** Loads its driver's code when first used. `kind` is like `a POP3 server`. */
export function lazyStore(kind: string, load: () => Promise<ReadingStore>): Store {
  let loading: Promise<ReadingStore> | undefined;
  let isClosed = false;
  const loaded = async (signal: AbortSignal | undefined): Promise<ReadingStore> => {
    throwIfCancelled(signal);
    if (isClosed) throw new MailError('closed', 'The account has been closed');
    return (loading ??= load());
  };
  const refuse = (verb: string) => (name: MailboxName) =>
    Promise.reject(new MailError('unsupported', `Cannot ${verb} ${name.text}: ${kind} does not allow that`));
  return {
    list: async (pattern, options, signal) => (await loaded(signal)).list(pattern, options, signal),
    status: async (name, signal) => (await loaded(signal)).status(name, signal),
    open: async (name, options, signal) => (await loaded(signal)).open(name, options, signal),
    setSubscribed: async (name, subscribed, signal) =>
      (await loaded(signal)).setSubscribed(name, subscribed, signal),
    create: refuse('create'),
    rename: refuse('rename'),
    remove: refuse('remove'),
    append: refuse('add messages to'),
    async close() {
      isClosed = true;
      await (await loading?.catch(() => undefined))?.close();
    },
  };
}
