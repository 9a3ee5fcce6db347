// A line a group: `name: 1-40,42` if subscribed, `name! 1-40,42` if not. Other lines are kept byte for byte.
import { readFile } from 'node:fs/promises';
import { replaceFile } from '../../system/durable-write.js';
import { explain } from '../../system/errors.js';
import { resolveFromHome } from '../../system/user-directories.js';
import { decodeTextFile, narrowBytes } from '../../text/decode-file.js';
import type { DriverContext } from '../contract.js';
import { unlessMissing } from '../local/files.js';
import { withLockFile } from '../../system/locks/with-lock-file.js';
import { formatRanges, parseRanges, type Ranges } from './ranges.js';

const GROUP_LINE = /^\s*([^\s:!#][^\s:!]*)\s*([:!])(.*)/;
const LINE_END = /\r\n?|\n/;

export interface GroupState {
  readonly isSubscribed: boolean;
  readonly read: Ranges;
}

interface Line {
  /** A character for each byte, with the line end. */
  readonly stored: string;
  readonly group: string | undefined;
  readonly isSubscribed: boolean;
  readonly numbers: string;
}

export class Newsrc {
  private readonly path: string;

  constructor(private readonly context: DriverContext) {
    this.path = resolveFromHome(context.newsrcPath || '.newsrc', context.directories.home);
  }

  /** In the order of the file, which is the user's own. */
  async subscribed(): Promise<string[]> {
    const lines = parseLines(await this.load());
    return [...new Set(lines.flatMap(({ group, isSubscribed }) => (group && isSubscribed ? [group] : [])))];
  }

  async read(group: string): Promise<Ranges> {
    return stateOf(parseLines(await this.load()), group).read;
  }

  /** Changes one group in what the file holds now, under a lock, so that two programs lose nothing. */
  async change(
    group: string,
    change: (state: GroupState) => GroupState,
    signal: AbortSignal | undefined,
  ): Promise<Ranges> {
    try {
      return await withLockFile(this.path, { waitMs: this.context.timeoutMs, signal }, async () => {
        const old = await this.load();
        const lines = parseLines(old);
        const before = stateOf(lines, group);
        const after = change(before);
        if (formatLine(group, after) === formatLine(group, before)) return after.read;
        if (old) await replaceFile(`${this.path}.old`, old);
        await replaceFile(this.path, withLine(lines, group, formatLine(group, after)));
        return after.read;
      });
    } catch (error) {
      throw explain(error, `Cannot write ${this.path}`);
    }
  }

  private async load(): Promise<Buffer | null> {
    try {
      return await unlessMissing(readFile(this.path));
    } catch (error) {
      throw explain(error, `Cannot read ${this.path}`);
    }
  }
}

function parseLines(bytes: Buffer | null): Line[] {
  const text = bytes ? narrowBytes(bytes).toString('latin1') : '';
  return (text.match(/[^\r\n]*(?:\r\n?|\n)|[^\r\n]+/g) ?? []).map((stored) => {
    const decoded = /[\x80-\xff]/.test(stored) ? decodeTextFile(Buffer.from(stored, 'latin1')) : stored;
    const [, group, mark, numbers = ''] = GROUP_LINE.exec(decoded) ?? [];
    return { stored, group, isSubscribed: mark === ':', numbers };
  });
}

/** A group that is listed twice has what both lines say. */
function stateOf(lines: readonly Line[], group: string): GroupState {
  const own = lines.filter((line) => line.group === group);
  return {
    isSubscribed: own.some((line) => line.isSubscribed),
    read: parseRanges(own.map((line) => line.numbers).join(',')),
  };
}

function formatLine(group: string, { isSubscribed, read }: GroupState): string {
  return `${group}${isSubscribed ? ':' : '!'} ${formatRanges(read)}`.trimEnd();
}

function withLine(lines: readonly Line[], group: string, text: string): Buffer {
  const lineEnd = LINE_END.exec(lines[0]?.stored ?? '')?.[0] ?? '\n';
  const place = lines.findIndex((line) => line.group === group);
  const kept = lines
    .filter((line) => line.group !== group)
    .map(({ stored }) => (LINE_END.test(stored) ? stored : stored + lineEnd));
  kept.splice(place === -1 ? kept.length : place, 0, Buffer.from(text + lineEnd).toString('latin1'));
  return Buffer.from(kept.join(''), 'latin1');
}
