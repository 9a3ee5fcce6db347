import { homedir, userInfo } from 'node:os';
import { isAbsolute, join, resolve } from 'node:path';

export type Environment = Readonly<Record<string, string | undefined>>;

export interface UserDirectories {
  readonly home: string;
  /** What cannot be lost, such as journals. Created by whoever first writes there. */
  readonly state: string;
}

export function userDirectories(environment: Environment): UserDirectories {
  const home = environment.HOME || homedir();
  const stateHome = environment.XDG_STATE_HOME ?? '';
  return { home, state: join(isAbsolute(stateHome) ? stateHome : join(home, '.local/state'), 'pinyon') };
}

export function systemLogin(environment: Environment): string {
  try {
    return userInfo().username;
  } catch {
    // A container may run under an id that has no passwd entry.
    return environment.USER ?? 'user';
  }
}

/** Pine's rule for paths in settings: `~` and relative paths start at the home directory. */
export function resolveFromHome(path: string, home: string): string {
  return resolve(home, path.replace(/^~(?=\/|$)/, '.'));
}
