// Overviews, headers and articles of the selected group.
import { Header } from '../../message/header.js';
import { throwIfCancelled } from '../../system/errors.js';
import type { Command } from '../line-protocol/connection.js';
import type { Row } from '../line-protocol/fetched-folder.js';
import type { Reply } from '../line-protocol/reply.js';
import { formatRanges, type Ranges } from './ranges.js';
import type { NntpSession } from './session.js';

/** What every overview starts with, in order (RFC 3977 section 8.3.2). Bytes and lines follow. */
export const OVERVIEW_FIELDS: readonly string[] = ['Subject', 'From', 'Date', 'Message-ID', 'References'];
/** Enough to hide the round trips, and few enough that a cancelled request soon ends. */
const PIPELINE_DEPTH = 100;
const NO_SUCH_ARTICLE = /^(420|423|430)/;
const CRLF = Buffer.from('\r\n');

/** Null if this server has no overviews. */
export async function fetchOverviews(
  session: NntpSession,
  ranges: Ranges,
  signal: AbortSignal | undefined,
): Promise<Row[] | null> {
  for (const verb of ['OVER', 'XOVER'].filter((each) => !session.unknown.has(each))) {
    const commands = ranges.map((range) => ({ text: `${verb} ${formatRanges([range])}`, blockAfter: '224' }));
    const replies = await askAll(session, commands, signal);
    if (!replies.some(({ status }) => status.startsWith('5'))) {
      const lines = replies.flatMap((reply) => found(session, reply)?.toString('latin1').split('\r\n') ?? []);
      return lines.filter((line) => /^\d+\t/.test(line)).map(parseOverview);
    }
    session.unknown.add(verb);
  }
  return null;
}

/** Without an overview the size is known only if the server put it in the header. */
export async function fetchHeads(
  session: NntpSession,
  uids: readonly number[],
  signal: AbortSignal | undefined,
): Promise<Row[]> {
  const replies = await askAll(session, uids.map(head), signal);
  return uids.flatMap((uid, index) => {
    const reply = replies[index];
    const block = reply && found(session, reply);
    if (!block) return [];
    const header = new Header(Buffer.concat([block, CRLF]));
    return [toRow(uid, header, parseInt(header.text('bytes')) || header.bytes.length)];
  });
}

/** Null if it has expired or been cancelled. */
export async function fetchArticle(
  session: NntpSession,
  uid: number,
  part: 'header' | 'all',
): Promise<Buffer | null> {
  if (part === 'all') return found(session, await session.ask({ text: `ARTICLE ${uid}`, blockAfter: '220' }));
  const block = found(session, await session.ask(head(uid)));
  return block && Buffer.concat([block, CRLF]);
}

function head(uid: number): Command {
  return { text: `HEAD ${uid}`, blockAfter: '221' };
}

async function askAll(
  session: NntpSession,
  commands: readonly Command[],
  signal: AbortSignal | undefined,
): Promise<Reply[]> {
  const replies: Reply[] = [];
  for (let start = 0; start < commands.length; start += PIPELINE_DEPTH) {
    throwIfCancelled(signal);
    replies.push(...(await session.pipeline(commands.slice(start, start + PIPELINE_DEPTH))));
  }
  return replies;
}

function found(session: NntpSession, reply: Reply): Buffer | null {
  if (reply.block || NO_SUCH_ARTICLE.test(reply.status)) return reply.block;
  throw session.refusal(`Cannot read ${session.group}`, reply);
}

/** `line` has a character for each byte, so that 8-bit text reaches the header as it came. */
function parseOverview(line: string): Row {
  const [number = '', ...values] = line.split('\t');
  const [bytes = '', , ...extras] = values.slice(OVERVIEW_FIELDS.length);
  const fields = [
    ...OVERVIEW_FIELDS.flatMap((name, index) => (values[index] ? [`${name}: ${values[index]}`] : [])),
    ...extras.filter((field) => /^[\w-]+: /.test(field)),
  ];
  const header = new Header(Buffer.from([...fields, '', ''].join('\r\n'), 'latin1'));
  return toRow(Number(number), header, parseInt(bytes) || 0);
}

/** A server does not tell when an article came, so its own date stands in. */
function toRow(uid: number, header: Header, size: number): Row {
  return { uid, size, received: header.date()?.time ?? new Date(0), header };
}
