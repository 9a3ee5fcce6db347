import type { Folder, NewMessage, Summary } from '../../../src/store/contract.js';
import { Header } from '../../../src/message/header.js';
import { crlfSize } from '../../../src/message/line-ends.js';
import { bufferedMessage } from '../../../src/message/stored-message.js';
import type { SortKey, Threads } from '../../../src/store/query/types.js';

export const mail = (header: string, body = 'Text\n', more: Partial<NewMessage> = {}): NewMessage => ({
  content: Buffer.from(`${header}\n\n${body}`),
  ...more,
});

/** Just the reading half of a folder, in memory. Message n has the UID n × `uidStep`. `asked` logs each call. */
export function folderOf(messages: NewMessage[], uidStep = 1) {
  const asked: string[] = [];
  const at = (uid: number) => messages[uid / uidStep - 1];
  const summaryOf = (uid: number): Summary => {
    const { content, flags = [], received = new Date(0) } = at(uid);
    return { uid, flags, received, size: crlfSize(content), header: new Header(content) };
  };
  const folder: Partial<Folder> = {
    uids: async () => Uint32Array.from(messages, (_, index) => (index + 1) * uidStep),
    async flags(uids) {
      asked.push(`flags ${uids.join()}`);
      return new Map(uids.map((uid) => [uid, at(uid).flags ?? []]));
    },
    async summaries(uids) {
      asked.push(`summaries ${uids.join()}`);
      return uids.map(summaryOf);
    },
    read(uid, section, signal) {
      asked.push(`read ${uid} ${section}`.trim());
      return bufferedMessage(at(uid).content).read(section, signal);
    },
  };
  return Object.assign(folder as Folder, { asked });
}

/** As an IMAP server writes it: `(1 2 (3)(4))((5)(6))`. */
export function showThreads({ uids, depths }: Threads) {
  let next = 0;
  const show = (): string => {
    const [uid, depth] = [uids[next], depths[next++]];
    const children: string[] = [];
    while (depths[next] === depth + 1) children.push(show());
    const below = children.length === 1 ? children[0] : children.map((child) => `(${child})`).join('');
    return [uid || '', below].filter(Boolean).join(' ');
  };
  let text = '';
  while (next < uids.length) text += `(${show()})`;
  return text;
}

/** From IMAP's `reverse date size`. */
export function sortKeys(text: string) {
  return Array.from(text.matchAll(/(reverse )?(\w+)/g), ([, reverse, field]) => ({
    field: field as SortKey['field'],
    reverse: Boolean(reverse),
  }));
}
