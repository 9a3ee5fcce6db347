import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';

/** A directory service that is down must not hang the program. */
const LOOKUP_MS = 5000;
const HOME_FIELD = 5;

const homes = new Map<string, string>();

/** Null if this machine has no such user. */
export function homeOfUser(user: string): string | null {
  const home = homes.get(user) ?? lookUp(user);
  if (home) homes.set(user, home);
  return home;
}

function lookUp(user: string): string | null {
  // getent also knows the users that are kept in a directory service, but not every system has it.
  const { error, stdout } = spawnSync('getent', ['passwd', '--', user], {
    encoding: 'utf8',
    timeout: LOOKUP_MS,
  });
  const entries = error ? readFileSync('/etc/passwd', 'utf8') : stdout;
  const entry = entries.split('\n').find((line) => line.startsWith(`${user}:`));
  return entry?.split(':')[HOME_FIELD] || null;
}
