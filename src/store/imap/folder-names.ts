import { MailError } from '../../system/errors.js';
import { lazyLibrary } from '../../system/lazy.js';
import type { FolderEntry } from '../contract.js';
import { hasFlag } from '../flags.js';
import type { MailboxName } from '../mailbox-name.js';
import type { Connection } from './connection.js';
import { Refusal } from './failures.js';
import { anyString, type Argument, type Response, textOf, textsOf } from './syntax.js';

const iconv = lazyLibrary<typeof import('iconv-lite')>('iconv-lite');
const MODIFIED_UTF7 = 'utf-7-imap';
const NOSELECT = '\\Noselect';
/** Servers differ on the case of these. */
const ATTRIBUTES = [NOSELECT, '\\Noinferiors', '\\HasChildren', '\\HasNoChildren'];

/** An account's folder names, which travel in modified UTF-7 (RFC 3501 section 5.1.3). */
export class FolderNames {
  /** Names that the server listed in some other form. They go back to it as they came. */
  private readonly irregular = new Set<string>();

  onWire(path: string): Argument {
    return anyString(this.irregular.has(path) ? path : encode(path));
  }

  async list(
    connection: Connection,
    pattern: string,
    command: 'LIST' | 'LSUB' | 'LIST (SPECIAL-USE)' = 'LIST',
  ): Promise<FolderEntry[]> {
    const { responses } = await connection.send(command, ['', this.onWire(pattern)]);
    const prefix = pattern.replace(/[*%].*/s, '');
    const entries = new Map<string, FolderEntry>();
    for (const response of responses) {
      if (response.type !== (command === 'LSUB' ? 'LSUB' : 'LIST')) continue;
      const entry = this.toEntry(response, prefix);
      // For `work/%`, some servers list `work/` itself.
      const isPrefix = entry.path === prefix && prefix !== pattern && prefix.at(-1) === entry.delimiter;
      if (!isPrefix) entries.set(entry.path, entry);
    }
    return [...entries.values()];
  }

  /** RFC 6154. A server that cannot pick them out may still mark them, but is asked for one level only: its tree may be vast. */
  async listSpecial(connection: Connection, pattern: string): Promise<FolderEntry[]> {
    if (connection.offers('SPECIAL-USE')) {
      try {
        return await this.list(connection, pattern, 'LIST (SPECIAL-USE)');
      } catch (error) {
        if (!(error instanceof Refusal)) throw error;
      }
    }
    return this.list(connection, pattern.replaceAll('*', '%'));
  }

  async delimiter(connection: Connection): Promise<string> {
    const [root] = await this.list(connection, '');
    return root?.delimiter ?? '';
  }

  /**
   * Runs a command that `needs` one folder to exist or `makes` another. Few servers say in a code why they refuse,
   * so on a refusal this looks for itself.
   */
  async diagnosing<Result>(
    connection: Connection,
    { needs, makes }: { needs?: MailboxName; makes?: MailboxName },
    command: () => Promise<Result>,
  ): Promise<Result> {
    try {
      return await command();
    } catch (error) {
      if (!(error instanceof Refusal) || error.temporary) throw error;
      if (needs && (error.code === 'refused' || error.code === 'not-found')) {
        const entry = await this.find(connection, needs);
        const fault = entry ? 'holds other folders, not messages' : 'does not exist';
        if (!entry || (entry.attributes.includes(NOSELECT) && !makes)) {
          throw new MailError('not-found', `Folder ${needs.text} ${fault}`, { cause: error });
        }
      }
      if (makes && (error.code === 'exists' || (await this.find(connection, makes)))) {
        throw new MailError('exists', `Folder ${makes.text} already exists`, { cause: error });
      }
      throw error;
    }
  }

  private async find(connection: Connection, { path }: MailboxName): Promise<FolderEntry | undefined> {
    return (await this.list(connection, path)).find((entry) => entry.path === path);
  }

  private toEntry({ tokens }: Response, prefix: string): FolderEntry {
    const attributes = textsOf(tokens[0]).map(
      (attribute) => ATTRIBUTES.find((usual) => hasFlag([usual], attribute)) ?? attribute,
    );
    if (hasFlag(attributes, '\\NonExistent') && !attributes.includes(NOSELECT)) attributes.push(NOSELECT);
    // A folder called NIL may come unquoted.
    const path = this.decode(textOf(tokens[2]) ?? 'NIL');
    const isRespelled = path.slice(0, prefix.length).toLowerCase() === prefix.toLowerCase();
    return {
      path: isRespelled ? prefix + path.slice(prefix.length) : path,
      delimiter: textOf(tokens[1]),
      attributes,
    };
  }

  private decode(onWire: string): string {
    const path = onWire.includes('&') ? iconv().decode(Buffer.from(onWire), MODIFIED_UTF7) : onWire;
    if (encode(path) === onWire) return path;
    this.irregular.add(onWire);
    return onWire;
  }
}

function encode(path: string): string {
  return /[^\x20-\x25\x27-\x7e]/.test(path) ? iconv().encode(path, MODIFIED_UTF7).toString() : path;
}
