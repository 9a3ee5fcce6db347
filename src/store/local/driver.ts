import type { Driver } from '../contract.js';
import { LocalStore } from './store.js';

export const localDriver: Driver = {
  name: 'local',
  storeKey: (name) => (name.server ? null : 'local'),
  createStore: (_name, context) => new LocalStore(context),
};
