// Messages as they leave the program for a file, a command or a printer.
import type { Header } from '../../message/header.js';
import { wireToLf } from '../../message/line-ends.js';
import { shownHeaders } from '../../message/render/header-lines.js';
import { bodyText } from '../../message/render/render-message.js';
import { formatSeparator, isSeparatorAt } from '../../store/mbox/separator.js';
import type { MessageRef } from '../../store/message-ref.js';
import { collect } from '../../system/collect.js';
import { MailError } from '../../system/errors.js';
import { safeText } from '../../text/safe-text.js';
import { readMessage } from '../reading.js';
import type { Services } from '../services.js';
import { headerMode } from '../views/header-mode.js';
import { inTurn } from './in-turn.js';

export type TextServices = Pick<Services, 'settings' | 'openFolders'>;

export interface TextForm {
  /** The stored bytes, rather than the text as it is shown. */
  readonly isRaw: boolean;
  /** Each message starts with a `From ` line, as in an mbox. */
  readonly isDelimited: boolean;
}

/** One message is in hand at a time. `between` goes before each but the first. */
export async function* messagesAsText(
  services: TextServices,
  messages: readonly MessageRef[],
  form: TextForm,
  between: string,
  signal?: AbortSignal,
): AsyncIterable<Buffer> {
  let gap = '';
  for await (const message of inTurn(messages, signal)) {
    const text = form.isRaw ? await storedBytes(message, signal) : await shownText(services, message, signal);
    const opening = Buffer.from(gap + (form.isDelimited ? await separatorLine(message, signal) : ''));
    yield Buffer.concat([opening, form.isDelimited ? withoutSeparators(text) : text]);
    gap = (text.at(-1) === '\n'.charCodeAt(0) ? '' : '\n') + between;
  }
}

async function storedBytes({ folder, uid }: MessageRef, signal: AbortSignal | undefined): Promise<Buffer> {
  const bytes = await collect(folder.read(uid, '', signal));
  return folder.wireLineEnds ? wireToLf(bytes) : bytes;
}

async function shownText(
  services: TextServices,
  message: MessageRef,
  signal: AbortSignal | undefined,
): Promise<Buffer> {
  const { header, body } = await readMessage(message, services.settings, signal);
  return Buffer.from([...headerLines(services, header), '', bodyText(body)].join('\n'));
}

function headerLines(services: TextServices, header: Header): string[] {
  if (!headerMode(services).full)
    return shownHeaders(header, services.settings.list('viewer-hdrs')).map(
      ({ name, value }) => `${name}: ${value}`,
    );
  return header.writtenFields().map(({ name, value }) => safeText(`${name}:${value.replace(/\r$/gm, '')}`));
}

/** As Pine writes it here: the sender, and the time of arrival on the local clock. */
async function separatorLine({ folder, uid }: MessageRef, signal: AbortSignal | undefined): Promise<string> {
  const [summary] = await folder.summaries([uid], signal);
  if (!summary) throw new MailError('not-found', `A message is no longer in ${folder.name.text}`);
  const { header, received } = summary;
  const address = header.addresses('from')[0]?.address ?? '';
  const sender = /^[!-~]{1,254}$/.test(address) ? address : 'MAILER-DAEMON';
  const local = new Date(received.getTime() - received.getTimezoneOffset() * 60_000);
  return `From ${sender} ${formatSeparator(local).replace(/^From \S+ | \+0000$/g, '')}\n`;
}

/** Only a line that could be taken for the next message is quoted, since the reader may never unquote. */
function withoutSeparators(text: Buffer): Buffer {
  const quoted = text
    .toString('latin1')
    .replace(/(?<=^|\n)From /g, (start, at: number) => (isSeparatorAt(text, at) ? `>${start}` : start));
  return Buffer.from(quoted, 'latin1');
}
