import { type MailboxName, parseMailboxName } from '../store/mailbox-name.js';
import { MailError } from '../system/errors.js';
import type { MailStoreOptions } from './options.js';

/** Reads a name as the program does, except that a relative path starts at the working directory. */
export function resolveName(text: string, options: MailStoreOptions): MailboxName {
  if (typeof text !== 'string' || text === '')
    throw new MailError('usage', 'The name of a folder is missing');
  // An application's own names need not follow Pine's syntax. With a format, even INBOX stays its own.
  const isOwn = options.drivers?.some((driver) => driver.accepts(text));
  if (isOwn) return { text, server: null, format: 'custom', path: text };

  const name = parseMailboxName(text);
  if (name.move) {
    const source = resolveName(name.move.source.text, options);
    const destination = resolveName(name.move.destination.text, options);
    return { ...destination, text, move: { source, destination } };
  }
  if (name.server)
    return options.requireEncryption ? { ...name, server: { ...name.server, secure: true } } : name;
  // Not normalised, so that a listing still spells its names as the pattern did.
  return /^[/~#]/.test(name.path)
    ? name
    : { ...name, path: `${process.cwd().replace(/\/$/, '')}/${name.path}` };
}

/** The full name of a path that was listed for `pattern`, spelled as the pattern was. */
export function listedName(pattern: MailboxName, path: string): string | null {
  const { text } = pattern.move?.destination ?? pattern;
  let shared = 0;
  while (shared < text.length && text.at(-1 - shared) === pattern.path.at(-1 - shared)) shared++;
  const head = text.slice(0, text.length - shared);
  if (pattern.server) return head + path;
  const directory = pattern.path.slice(0, pattern.path.length - shared);
  // A % or * in the name of the working directory matches its neighbours too.
  if (!path.startsWith(directory)) return null;
  const relative = path.slice(directory.length);
  return head + (directory !== '' && /^[{~#]/.test(relative) ? `./${relative}` : relative);
}
