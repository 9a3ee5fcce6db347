import type { Ui } from '../shell/ui.js';

const MOST_MATCHES_NAMED = 6;

/** What was typed, carried on as far as the matches agree. When that adds nothing, the status line says why. */
export function completed(ui: Ui, typed: string, matches: readonly string[]): string {
  let certain = matches[0] ?? '';
  for (const match of matches) while (!match.startsWith(certain)) certain = certain.replace(/.$/su, '');
  if (certain.length > typed.length) return certain;
  const more = matches.length > MOST_MATCHES_NAMED ? '  ...' : '';
  if (matches.length === 0) ui.say('Nothing starts with that');
  else if (matches.length > 1) ui.say(matches.slice(0, MOST_MATCHES_NAMED).join('  ') + more);
  return typed;
}
