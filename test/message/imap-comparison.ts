import { ImapFlow, type MessageStructureObject } from 'imapflow';
import { toCrlf } from '../../src/message/line-ends.js';
import type { MimePart } from '../../src/message/mime-part.js';
import { bufferedMessage } from '../../src/message/stored-message.js';
import { collect } from '../../src/system/collect.js';
import type { Dovecot } from '../support/dovecot.js';

const flatten = (part: MimePart): MimePart[] => [part, ...part.children.flatMap(flatten)];
const flattenTheirs = (part: MessageStructureObject): MessageStructureObject[] => [
  part,
  ...(part.childNodes ?? []).flatMap(flattenTheirs),
];

export function sectionsOf(root: MimePart) {
  const ofPart = ({ section, type }: MimePart) => {
    if (section.endsWith('TEXT')) return [];
    const inner = type === 'message/rfc822' ? [`${section}.HEADER`, `${section}.TEXT`] : [];
    return [section, `${section}.MIME`, ...inner];
  };
  return ['HEADER', 'TEXT', ...flatten(root).flatMap(ofPart)];
}

/** The parts of a message and the bytes of each section, as we see them and as the server does. */
export async function compareWithServer(server: Dovecot, message: Buffer) {
  const source = bufferedMessage(message);
  const root = await source.structure();
  const names = sectionsOf(root);
  const auth = { user: 'reader', pass: server.password };
  const client = new ImapFlow({
    host: '127.0.0.1',
    port: server.port,
    auth,
    doSTARTTLS: false,
    logger: false,
  });
  await client.connect();
  await client.append('INBOX', toCrlf(message));
  await client.mailboxOpen('INBOX');
  const fetched = await client.fetchOne('*', { bodyStructure: true, bodyParts: names });
  await client.logout();
  if (!fetched) throw new Error('The server lost the message');

  const ours = {
    parts: flatten(root).map(({ type, size, lines }) => [type, size, lines]),
    sections: {} as Record<string, string | undefined>,
  };
  const theirs = {
    parts: flattenTheirs(fetched.bodyStructure!).map((part) => [
      part.type,
      part.size ?? 0,
      part.lineCount ?? null,
    ]),
    sections: {} as Record<string, string | undefined>,
  };
  for (const name of names) {
    ours.sections[name] = toCrlf(await collect(source.read(name))).toString('latin1');
    const section = name === 'HEADER' ? fetched.headers : fetched.bodyParts?.get(name.toLowerCase());
    theirs.sections[name] = section?.toString('latin1') ?? '';
  }
  return { ours, theirs };
}
