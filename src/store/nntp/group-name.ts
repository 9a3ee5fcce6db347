import { MailError } from '../../system/errors.js';
import type { MailboxName } from '../mailbox-name.js';

export function splitNewsPath(path: string): { readonly prefix: string; readonly group: string } {
  const prefix = /^#news\./i.exec(path)?.[0] ?? '';
  return { prefix, group: path.slice(prefix.length) };
}

/** A space would end the name in a command, and `:` or `!` would in `.newsrc`. */
export function groupOf({ path, text }: MailboxName): string {
  const { group } = splitNewsPath(path);
  if (/^[^\s\0-\x1f:!,*?]+$/.test(group)) return group;
  throw new MailError('usage', `${JSON.stringify(text)} does not name a newsgroup`);
}
