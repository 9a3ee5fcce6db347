import type { Driver } from '../contract.js';
import { isLocalName } from './namespaces.js';
import { LocalStore } from './store.js';

export const localDriver: Driver = {
  name: 'local',
  storeKey: (name) => (isLocalName(name) ? 'local' : null),
  createStore: (_name, context) => new LocalStore(context),
};
