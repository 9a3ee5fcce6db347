import { createHash } from 'node:crypto';
import type { Server } from '../../auth/server.js';
import type {
  DriverContext,
  Folder,
  FolderEntry,
  FolderStatus,
  ListOptions,
  OpenOptions,
} from '../contract.js';
import type { Channel } from '../line-protocol/channel.js';
import { FolderSet } from '../line-protocol/fetched-folder.js';
import type { ReadingStore } from '../line-protocol/lazy-store.js';
import type { MailboxName } from '../mailbox-name.js';
import { NntpFolder, type OpenedGroup } from './folder.js';
import { groupOf, splitNewsPath } from './group-name.js';
import {
  activeGroups,
  articleNumbers,
  firstShown,
  matchingEntries,
  MAX_ARTICLES,
  selectGroup,
} from './groups.js';
import { Newsrc } from './newsrc.js';
import { ReadMarks } from './read-marks.js';
import { newsChannel, type NntpSession } from './session.js';

/** The groups of one news server, which share one connection. */
export class NntpStore implements ReadingStore {
  private readonly channel: Channel<NntpSession>;
  private readonly newsrc: Newsrc;
  private readonly folders = new FolderSet();
  /** Each server numbers articles in its own way, and for good. */
  private readonly uidValidity: number;

  constructor(
    private readonly server: Server,
    private readonly context: DriverContext,
  ) {
    this.channel = newsChannel(server, context);
    this.newsrc = new Newsrc(context);
    this.uidValidity =
      createHash('sha256').update(server.host.toLowerCase()).digest().readUInt32BE() >>> 1 || 1;
  }

  async list({ path }: MailboxName, options?: ListOptions, signal?: AbortSignal): Promise<FolderEntry[]> {
    const pattern = splitNewsPath(path);
    if (options?.subscribedOnly) {
      // As with LSUB, a level above a subscribed group is listed only where `%` stops short of the group.
      return matchingEntries(await this.newsrc.subscribed(), pattern, path.endsWith('%'), signal);
    }
    const groups = await this.channel.run((session) => activeGroups(session, pattern.group), signal);
    return matchingEntries(groups, pattern, true, signal);
  }

  async status(name: MailboxName, signal?: AbortSignal): Promise<FolderStatus> {
    const { articles, read, marks, uidValidity } = await this.openGroup(name, signal);
    const unseen = articles.filter((article) => !read.has(article)).length;
    return { messages: articles.length, unseen, recent: 0, uidNext: marks.high + 1, uidValidity };
  }

  async setSubscribed(name: MailboxName, isSubscribed: boolean, signal?: AbortSignal): Promise<void> {
    const group = groupOf(name);
    if (isSubscribed) await this.channel.run((session) => selectGroup(session, group), signal);
    await this.newsrc.change(group, (state) => ({ ...state, isSubscribed }), signal);
  }

  async open(name: MailboxName, options?: OpenOptions, signal?: AbortSignal): Promise<Folder> {
    const readOnly = Boolean(options?.readOnly || (name.server ?? this.server).readOnly);
    const folder = new NntpFolder(name, readOnly, this.channel, await this.openGroup(name, signal));
    this.folders.add(folder);
    return folder;
  }

  async close(): Promise<void> {
    try {
      await this.folders.close();
    } finally {
      await this.channel.close();
    }
  }

  private async openGroup(name: MailboxName, signal: AbortSignal | undefined): Promise<OpenedGroup> {
    const group = groupOf(name);
    const read = new ReadMarks(this.newsrc, group, await this.newsrc.read(group));
    return this.channel.run(async (session) => {
      const marks = await selectGroup(session, group);
      if (marks.count > MAX_ARTICLES) this.context.log?.(`Only the newest articles of ${group} are shown`);
      const articles = await articleNumbers(session, firstShown(marks), marks.count === 0 ? 0 : marks.high);
      return { group, uidValidity: this.uidValidity, marks, articles, read };
    }, signal);
  }
}
