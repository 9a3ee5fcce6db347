import type { Services } from '../services.js';

/** What `H` turns on and off. The viewer, export, pipe and print all follow it. */
export interface HeaderMode {
  full: boolean;
}

const MODES = new WeakMap<object, HeaderMode>();

/** The same object for as long as the program runs. */
export function headerMode({ openFolders }: Pick<Services, 'openFolders'>): HeaderMode {
  const mode = MODES.get(openFolders) ?? { full: false };
  MODES.set(openFolders, mode);
  return mode;
}
