import { SUMMARY_FIELDS } from '../../message/header.js';
import type { FlagChange, NativeQueries } from '../contract.js';
import { applyFlagChange, DELETED, hasFlag } from '../flags.js';
import type { Channel } from '../line-protocol/channel.js';
import { FetchedFolder, type Row } from '../line-protocol/fetched-folder.js';
import type { MailboxName } from '../mailbox-name.js';
import type { SearchKey } from '../query/types.js';
import { indexOfUid, withoutUids, withUids } from '../uid-list.js';
import { fetchArticle, fetchHeads, fetchOverviews, OVERVIEW_FIELDS } from './articles.js';
import { articleNumbers, firstShown, type GroupMarks, selectGroup } from './groups.js';
import { merged, type Ranges } from './ranges.js';
import type { ReadMarks } from './read-marks.js';
import type { NntpSession } from './session.js';

export interface OpenedGroup {
  readonly group: string;
  readonly uidValidity: number;
  readonly marks: GroupMarks;
  readonly articles: Uint32Array;
  readonly read: ReadMarks;
}

const BEYOND_OVERVIEW = SUMMARY_FIELDS.filter(
  (field) => !OVERVIEW_FIELDS.some((name) => name.toLowerCase() === field),
);

/** A newsgroup. As in Pine, `\Deleted` marks what has been read, and it alone outlasts the opening. */
export class NntpFolder extends FetchedFolder {
  readonly uidValidity: number;
  readonly permanentFlags = [DELETED];
  /** The server answers none of these, but the question shows when overviews would give a wrong answer. */
  readonly native: NativeQueries = {
    search: async (key) => this.prepareFor(fieldsIn(key)),
    sort: async (keys) => this.prepareFor(keys.map(({ field }) => field)),
    thread: async () => null,
  };
  private readonly group: string;
  private readonly readMarks: ReadMarks;
  private readonly passingFlags = new Map<number, readonly string[]>();
  private marks: GroupMarks;
  /** What the server has, which includes the articles that `expunge` has hidden. */
  private articles: Uint32Array;
  private readonly hidden = new Set<number>();
  private needsWholeHeaders = false;

  constructor(
    name: MailboxName,
    readOnly: boolean,
    private readonly channel: Channel<NntpSession>,
    opened: OpenedGroup,
  ) {
    super(name, readOnly, null);
    this.group = opened.group;
    this.uidValidity = opened.uidValidity;
    this.marks = opened.marks;
    this.list = this.articles = opened.articles;
    this.readMarks = opened.read;
  }

  async check(signal?: AbortSignal): Promise<void> {
    this.throwIfUnusable(signal);
    await this.synchronize(signal);
    await this.channel.run(async (session) => {
      const marks = await this.select(session);
      const first = firstShown(marks);
      const kept = this.articles.filter((article) => article >= first);
      // A count is never too low, so a lower one means that articles were cancelled.
      const start = marks.count < kept.length ? first : Math.max(first, (kept.at(-1) ?? 0) + 1);
      const found = marks.count === 0 ? [] : await articleNumbers(session, start, marks.high);
      this.setArticles(withUids(start === first ? new Uint32Array() : kept, found));
    }, signal);
  }

  /** A reader cannot remove news, so this hides the articles until the group is next opened. */
  async expunge(only?: readonly number[], signal?: AbortSignal): Promise<number[]> {
    this.throwIfUnwritable(signal);
    await this.synchronize(signal);
    const named = only && new Set(only);
    const chosen = Array.from(
      this.list.filter((uid) => (named?.has(uid) ?? true) && this.readMarks.has(uid)),
    );
    for (const uid of chosen) this.hidden.add(uid);
    this.setArticles(this.articles);
    return chosen;
  }

  protected fetchRows(uids: readonly number[], signal: AbortSignal | undefined): Promise<Row[]> {
    return this.inGroup(async (session) => {
      const overviews = (await fetchOverviews(session, this.runsOf(uids), signal)) ?? [];
      const wanted = new Set(uids);
      const rows = new Map(overviews.filter(({ uid }) => wanted.has(uid)).map((row) => [row.uid, row]));
      // An overview can lag behind the articles, so only HEAD shows that one is gone.
      const lacking = uids.filter((uid) => this.needsWholeHeaders || !rows.has(uid));
      for (const row of await fetchHeads(session, lacking, signal)) {
        rows.set(row.uid, { ...row, size: rows.get(row.uid)?.size ?? row.size });
      }
      this.noteGone(uids.filter((uid) => !rows.has(uid)));
      return [...rows.values()];
    }, signal);
  }

  protected fetch(uid: number, part: 'header' | 'all', signal?: AbortSignal): Promise<Buffer | null> {
    return this.inGroup(async (session) => {
      const bytes = await fetchArticle(session, uid, part);
      if (!bytes) this.noteGone([uid]);
      return bytes;
    }, signal);
  }

  protected flagsOf(uid: number): readonly string[] {
    const flags = this.passingFlags.get(uid) ?? [];
    return this.readMarks.has(uid) ? [...flags, DELETED] : flags;
  }

  protected holdChange(uid: number, change: FlagChange): void {
    const flags = applyFlagChange(this.flagsOf(uid), change);
    this.passingFlags.set(uid, applyFlagChange(flags, { remove: [DELETED] }));
    const isRead = hasFlag(flags, DELETED);
    if (isRead === this.readMarks.has(uid)) return;
    if (!isRead) return this.readMarks.unmark(uid);
    const first = firstShown(this.marks);
    const previous = this.articles[indexOfUid(this.articles, uid) - 1];
    // Numbers below the first shown may be real articles, if the group is too large to show whole.
    this.readMarks.mark(uid, previous ? previous + 1 : first > this.marks.low ? Math.min(first, uid) : 1);
  }

  protected async saveChanges(signal: AbortSignal | undefined): Promise<void> {
    if (this.readMarks.hasChanges) await this.synchronize(signal);
  }

  private synchronize(signal: AbortSignal | undefined): Promise<void> {
    return this.readMarks.synchronize((step) => this.announcingFlags(this.list, step), signal);
  }

  private inGroup<Result>(
    work: (session: NntpSession) => Promise<Result>,
    signal: AbortSignal | undefined,
  ): Promise<Result> {
    return this.channel.run(async (session) => {
      if (session.group !== this.group) await this.select(session);
      return work(session);
    }, signal);
  }

  private async select(session: NntpSession): Promise<GroupMarks> {
    const marks = await selectGroup(session, this.group);
    // RFC 3977 section 6.1.1.2: the low mark never falls, so a group wholly below it has been numbered afresh.
    if (marks.count > 0 && this.marks.count > 0 && marks.high < this.marks.low) this.goStale();
    if (marks.count > 0) this.marks = marks;
    return marks;
  }

  /** Ranges that hold `uids` and no other article. */
  private runsOf(uids: readonly number[]): Ranges {
    return merged(
      uids.map((uid, index) => {
        const previous = this.articles[indexOfUid(this.articles, uid) - 1];
        return [previous !== undefined && previous === uids[index - 1] ? previous : uid, uid];
      }),
    );
  }

  private noteGone(uids: readonly number[]): void {
    // Hidden rather than forgotten, or a server that goes on listing them would have them announced as new.
    for (const uid of uids) this.hidden.add(uid);
    if (uids.length > 0) this.setArticles(this.articles);
  }

  private setArticles(articles: Uint32Array): void {
    this.articles = articles;
    this.setList(withoutUids(articles, this.hidden));
  }

  private prepareFor(fields: readonly string[]): null {
    if (!this.needsWholeHeaders && fields.some((field) => BEYOND_OVERVIEW.includes(field.toLowerCase()))) {
      this.needsWholeHeaders = true;
      this.forgetRows();
    }
    return null;
  }
}

function fieldsIn(key: SearchKey): string[] {
  const fields: string[] = [];
  const pending = [key];
  for (let next = pending.pop(); next; next = pending.pop()) {
    if (next.type === 'header') fields.push(next.field);
    else if (next.type === 'not') pending.push(next.key);
    else if (next.type === 'and' || next.type === 'or') for (const each of next.keys) pending.push(each);
  }
  return fields;
}
