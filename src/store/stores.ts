import { MailError } from '../system/errors.js';
import type { Driver, DriverContext, Store } from './contract.js';
import type { MailboxName } from './mailbox-name.js';

/** Finds the driver for a name, and keeps one store for each account so that its folders share connections. */
export class Stores {
  private readonly stores = new Map<string, Store>();

  constructor(
    private readonly drivers: readonly Driver[],
    private readonly context: DriverContext,
  ) {}

  of(name: MailboxName): Store {
    for (const driver of this.drivers) {
      const storeKey = driver.storeKey(name);
      if (storeKey === null) continue;
      const key = `${driver.name} ${storeKey}`;
      const store = this.stores.get(key) ?? driver.createStore(name, this.context);
      this.stores.set(key, store);
      return store;
    }
    throw new MailError('unsupported', `Cannot open ${name.text}: no driver handles this kind of folder`);
  }

  /** Closes every store, even when one fails, and then reports the first failure. */
  async close(): Promise<void> {
    const stores = [...this.stores.values()];
    this.stores.clear();
    const results = await Promise.allSettled(stores.map((store) => store.close()));
    const failure = results.find((result) => result.status === 'rejected');
    if (failure) throw failure.reason;
  }
}
