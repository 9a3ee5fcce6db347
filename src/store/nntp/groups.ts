// Which groups there are, and which articles each one has.
import { MailError } from '../../system/errors.js';
import { Slices } from '../../system/slices.js';
import type { FolderEntry } from '../contract.js';
import { linesOf } from '../line-protocol/reply.js';
import { FolderPattern } from '../local/pattern.js';
import type { NntpSession } from './session.js';

/** Groups of binaries hold billions of articles. Only the newest this many numbers are shown. */
export const MAX_ARTICLES = 1_000_000;
const MAX_UID = 2 ** 32 - 1;

export interface GroupMarks {
  /** Never fewer than there are, but often more. */
  readonly count: number;
  readonly low: number;
  readonly high: number;
}

export async function selectGroup(session: NntpSession, group: string): Promise<GroupMarks> {
  const reply = await session.ask({ text: `GROUP ${group}` });
  const attempt = `Cannot open ${group}`;
  if (reply.status.startsWith('411')) {
    throw new MailError('not-found', `${attempt}: ${session.connection.label} has no such newsgroup`);
  }
  const [, count, low, high] = /^211 +(\d+) +(\d+) +(\d+)/.exec(reply.status)?.map(Number) ?? [];
  if (count === undefined || low === undefined || high === undefined) throw session.refusal(attempt, reply);
  session.group = group;
  if (high > MAX_UID) throw new MailError('limit', `${attempt}: its article numbers are too large`);
  return { count, low, high };
}

/** The lowest number that is shown. */
export function firstShown({ low, high }: GroupMarks): number {
  return Math.max(1, low, high - MAX_ARTICLES + 1);
}

/** The articles of the selected group from `first` to `last`. A server that cannot tell is taken to have no gaps. */
export async function articleNumbers(
  session: NntpSession,
  first: number,
  last: number,
): Promise<Uint32Array> {
  if (last < first) return new Uint32Array();
  // Each answers with lines that start with a number. Before RFC 3977, LISTGROUP took no range.
  const ways = [
    { name: 'LISTGROUP', text: `LISTGROUP ${session.group} ${first}-${last}`, blockAfter: '211' },
    { name: 'XHDR', text: `XHDR Message-ID ${first}-${last}`, blockAfter: '221' },
  ];
  for (const way of ways.filter(({ name }) => !session.unknown.has(name))) {
    const reply = await session.ask(way);
    if (reply.block) {
      const numbers = linesOf(reply.block).map((line) => parseInt(line));
      const sorted = Uint32Array.from(numbers.filter((number) => number >= first && number <= last)).sort();
      return sorted.filter((number, index) => number !== sorted[index - 1]);
    }
    if (/^42[03]/.test(reply.status)) return new Uint32Array();
    if (!reply.status.startsWith('5')) throw session.refusal(`Cannot open ${session.group}`, reply);
    session.unknown.add(way.name);
  }
  return Uint32Array.from({ length: last - first + 1 }, (_, index) => first + index);
}

/** At least the groups that match. The server is given only the pattern's plain beginning, which all understand. */
export async function activeGroups(session: NntpSession, pattern: string): Promise<string[]> {
  const start = /^[\w.+-]*/.exec(pattern)?.[0];
  let reply = await session.ask({ text: start ? `LIST ACTIVE ${start}*` : 'LIST', blockAfter: '215' });
  if (start && reply.status.startsWith('5')) reply = await session.ask({ text: 'LIST', blockAfter: '215' });
  if (!reply.block) throw session.refusal(`Cannot list the newsgroups of ${session.connection.label}`, reply);
  return linesOf(reply.block)
    .flatMap((line) => /^\S+/.exec(line) ?? [])
    .sort();
}

/** The groups that match, and with `hierarchies` the levels above them that do, such as `comp.lang`. */
export async function matchingEntries(
  groups: readonly string[],
  pattern: { readonly prefix: string; readonly group: string },
  hierarchies: boolean,
  signal: AbortSignal | undefined,
): Promise<FolderEntry[]> {
  const wanted = new FolderPattern(withSlashes(pattern.group));
  const slices = new Slices(signal);
  const real = new Set(groups);
  const parents = new Set<string>();
  const names = new Set<string>();
  for (const group of groups) {
    for (let dot = group.indexOf('.'); hierarchies && dot !== -1; dot = group.indexOf('.', dot + 1)) {
      parents.add(group.slice(0, dot));
      names.add(group.slice(0, dot));
    }
    names.add(group);
    if (slices.due) await slices.pause();
  }
  const entries: FolderEntry[] = [];
  for (const name of names) {
    if (slices.due) await slices.pause();
    if (!wanted.matches(withSlashes(name))) continue;
    const attributes = [
      ...(real.has(name) ? [] : ['\\Noselect']),
      ...(parents.has(name) ? ['\\HasChildren'] : []),
    ];
    entries.push({ path: pattern.prefix + name, delimiter: '.', attributes });
  }
  return entries;
}

/** Patterns part their levels with a slash. */
function withSlashes(name: string): string {
  return name.replace(/[./]/g, (mark) => (mark === '.' ? '/' : '.'));
}
