// Types the same keys into Alpine and into Pinyon, each in a home of its own, and compares what they leave.
import { mkdirSync, readdirSync, statSync } from 'node:fs';
import { expect } from 'vitest';
import { Home, mboxOf } from './home.js';
import { cleanEnvironment, type PtyProgram, startInPty } from './pty.js';

interface Script {
  /** The inbox. */
  messages: string[];
  /** Folders of the one collection, by name. */
  folders?: Record<string, string[]>;
  /** Lines of the pinerc. */
  settings?: string[];
  /**
   * Typed from the index, and must end on a screen that has Q. A key's name (`Return`, `^T`) is pressed, other text
   * is typed, and a pattern is waited for on the screen: Alpine drops keys typed ahead of some of its questions.
   */
  keys: (string | RegExp)[];
}

const KEY_NAME = /^(\^.|Return|Tab|Space|Backspace|Delete|Up|Down|Left|Right|Home|End|PageUp|PageDown)$/;
/** With these, quitting asks nothing and leaves the deleted marks to be compared. */
const FEATURES = ['quit-without-confirm', 'expunge-only-manually'];

function furnish({ messages, folders = {}, settings = [] }: Script) {
  const home = new Home(messages);
  mkdirSync(home.path('mail'));
  for (const [name, content] of Object.entries(folders)) home.write(`mail/${name}`, mboxOf(content));
  const isFeatures = (line: string) => line.startsWith('feature-list=');
  const features = settings.filter(isFeatures).map((line) => line.slice('feature-list='.length));
  // Absolute paths, since Alpine takes `~` from the passwd file.
  const lines = [
    'personal-name=Alice Adams',
    'user-id=alice',
    'user-domain=example.org',
    'alt-addresses=alice@example.org',
    `inbox-path=${home.path('inbox')}`,
    `folder-collections=Mail ${home.path('mail')}/[]`,
    `address-book=${home.path('.addressbook')}`,
    `signature-file=${home.path('.signature')}`,
    `sendmail-path=${home.path('sendmail')}`,
    'last-version-used=99.99',
    'last-time-prune-questioned=999.1',
    'status-message-delay=-1',
    ...settings.filter((line) => !isFeatures(line)),
    `feature-list=${[...FEATURES, ...features].join(',')}`,
  ];
  home.write('.pinerc', `${lines.join('\n')}\n`);
  home.write('sendmail', '#!/bin/sh\ncat >/dev/null\n', 0o700);
  return home;
}

async function play(program: PtyProgram, keys: Script['keys']) {
  await program.waitFor(/(MESSAGE|THREAD) INDEX.*(Message|Msg|Thread) \d/);
  for (const key of keys) {
    if (key instanceof RegExp) await program.waitFor(key);
    else if (KEY_NAME.test(key)) program.press(key);
    else program.type(key);
  }
  program.press('q');
  await program.waitForExit();
}

async function foldersOf(home: Home) {
  const files = readdirSync(home.path('mail'), { recursive: true, encoding: 'utf8' });
  const names = files.filter((name) => !name.startsWith('.') && statSync(home.path(`mail/${name}`)).isFile());
  const all = await Promise.all(
    ['INBOX', ...names].map(async (name) => [name, await home.contents(name)] as const),
  );
  // Alpine makes its usual folders before they are needed.
  const isUnused = (name: string) => ['sent-mail', 'saved-messages'].includes(name);
  return Object.fromEntries(all.filter(([name, content]) => content.length > 0 || !isUnused(name)));
}

/** Fails unless both leave the same folders. Gives them by name, each message as `subject flag flag`. */
export async function sameAsAlpine(script: Script) {
  const [theirs, ours] = [furnish(script), furnish(script)];
  const alpine = startInPty('/usr/bin/alpine', ['-p', theirs.path('.pinerc'), '-i'], {
    cwd: theirs.directory,
    env: { ...cleanEnvironment(theirs.directory), TERM: 'xterm' },
  });
  await Promise.all([play(alpine, script.keys), play(ours.start(['-i']), script.keys)]);
  const [expected, actual] = await Promise.all([foldersOf(theirs), foldersOf(ours)]);
  expect(actual).toEqual(expected);
  return actual;
}
