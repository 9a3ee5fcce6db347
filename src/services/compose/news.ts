// Where an answer to a news article goes (RFC 5536 section 3.2.6).
import type { Header } from '../../message/header.js';
import type { MailboxName } from '../../store/mailbox-name.js';
import { isNewsgroup } from '../../store/nntp/driver.js';
import { splitNewsPath } from '../../store/nntp/group-name.js';
import type { Services } from '../services.js';

/** An IMAP server may carry news too, under `#news.`. */
export function newsgroupOf(name: MailboxName): string | null {
  const { prefix, group } = splitNewsPath(name.path);
  return prefix !== '' || isNewsgroup(name) ? group : null;
}

export function currentNewsgroup({ openFolders }: Pick<Services, 'openFolders'>): string | null {
  return openFolders.current && newsgroupOf(openFolders.current.named.name);
}

/** Mail may name newsgroups too, but only an article has been along a Path. */
export function isArticle(header: Header, folder: MailboxName | undefined): boolean {
  const isInGroup = folder !== undefined && newsgroupOf(folder) !== null;
  return header.text('newsgroups') !== '' && (isInGroup || header.raw('path') !== null);
}

export function wantsMailOnly(header: Header): boolean {
  return header.text('followup-to').toLowerCase() === 'poster';
}

export function followUpGroups(headers: readonly Header[]): string[] {
  const lists = headers
    .filter((header) => !wantsMailOnly(header))
    .map((header) => header.text('followup-to') || header.text('newsgroups'));
  return [...new Set(lists.flatMap((list) => list.split(/[\s,]+/)).filter(Boolean))];
}
