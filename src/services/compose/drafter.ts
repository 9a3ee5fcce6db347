import type { Settings } from '../../config/settings.js';
import { type Address, showAddress } from '../../message/address.js';
import type { Header } from '../../message/header.js';
import type { MessageSource } from '../../message/mime-part.js';
import { readDecoded } from '../../message/parts.js';
import type { RenderedMessage } from '../../message/render/render-message.js';
import { type MessageRef, sourceOf } from '../../store/message-ref.js';
import { collect } from '../../system/collect.js';
import { hasCode } from '../../system/errors.js';
import type { Files } from '../files.js';
import type { Identity } from '../identity.js';
import { readMessage } from '../reading.js';
import {
  type Draft,
  type DraftAttachment,
  heldAttachment,
  type StoredMessages,
  typeWithCharset,
} from './draft.js';
import { forwardedText, quotedText } from './quoting.js';
import { type ReplyChoices, replyRecipients } from './reply-recipients.js';

/** The first and the latest ids are what threading needs; RFC 5537 section 3.4.4 trims the same way. */
const MOST_REFERENCES = 20;

/** Starts drafts: new ones, replies and forwards. */
export class Drafter {
  constructor(
    private readonly settings: Settings,
    private readonly identity: Identity,
    private readonly files: Files,
  ) {}

  /** With no signature, as a script wants it. */
  bare(): Draft {
    const { from, customHeaders } = this.identity;
    const isPreset = (name: string): boolean => /^(to|cc|bcc|fcc|subject)$/i.test(name);
    const preset = (field: string): string | undefined =>
      customHeaders.find(([name]) => name.toLowerCase() === field)?.[1];
    return {
      from,
      to: preset('to') ?? '',
      cc: preset('cc') ?? '',
      bcc: preset('bcc') ?? '',
      fcc: preset('fcc') ?? this.settings.text('default-fcc'),
      subject: preset('subject') ?? '',
      text: '',
      attachments: [],
      headers: customHeaders.filter(([name]) => !isPreset(name)),
    };
  }

  async fresh(): Promise<Draft> {
    return { ...this.bare(), text: await this.signedAround('') };
  }

  async reply(
    message: MessageRef,
    header: Header,
    choices: ReplyChoices & { readonly quote: boolean },
    signal?: AbortSignal,
  ): Promise<Draft> {
    const bare = this.bare();
    const { to, cc } = replyRecipients(header, choices, this.identity);
    const subject = header.text('subject');
    const style = {
      indent: this.settings.text('reply-indent-string'),
      wrapColumn: this.settings.number('composer-wrap-column'),
      dropSignature:
        this.settings.feature('strip-from-sigdashes-on-reply') || this.settings.feature('enable-sigdashes'),
    };
    const quotation = choices.quote
      ? quotedText(await readMessage(message, this.settings, signal), style)
      : '';
    return {
      ...bare,
      ...threading(header),
      to: addressField(to, bare.to),
      cc: addressField(cc, bare.cc),
      subject: /^re\s*:/i.test(subject) ? subject : `Re: ${subject || 'your mail'}`,
      text: await this.signedAround(quotation, this.settings.feature('signature-at-bottom')),
      textCursor: to.length > 0 ? 0 : undefined,
      origin: { ...stored(message), action: 'reply' },
    };
  }

  async forward(message: MessageRef, signal?: AbortSignal): Promise<Draft> {
    const rendered = await readMessage(message, this.settings, signal);
    const source = sourceOf(message);
    const subject = rendered.header.text('subject');
    const draft = {
      ...this.bare(),
      subject: subject ? `${subject} (fwd)` : 'Forwarded mail',
      origin: { ...stored(message), action: 'forward' as const },
    };
    if (this.settings.feature('forward-as-attachment')) {
      const details = { filename: null, type: 'message/rfc822', description: subject };
      const attachments = [heldAttachment(details, await collect(source.read('', signal)))];
      return { ...draft, attachments, text: await this.signedAround('') };
    }
    const text = await this.signedAround(
      forwardedText(rendered, this.settings.number('composer-wrap-column')),
    );
    return { ...draft, text, attachments: await attachmentsOf(source, rendered, signal) };
  }

  /** Room to type, then the signature and the included text in the order asked for. */
  private async signedAround(included: string, signatureLast: boolean = false): Promise<string> {
    const signature = await this.signature();
    const blocks = (signatureLast ? [included, signature] : [signature, included]).filter(Boolean);
    return blocks.length === 0 ? '' : `\n\n${blocks.join('\n')}`;
  }

  private async signature(): Promise<string> {
    const text = (this.settings.text('literal-signature') || (await this.signatureFile())).trimEnd();
    if (text === '') return '';
    const needsDashes = this.settings.feature('enable-sigdashes') && !/^-- $/m.test(text);
    return `${needsDashes ? '-- \n' : ''}${text}\n`;
  }

  private async signatureFile(): Promise<string> {
    const file = this.settings.text('signature-file');
    if (file === '') return '';
    return this.files.readText(file).catch((error: unknown) => {
      if (hasCode(error, 'not-found')) return '';
      throw error;
    });
  }
}

async function attachmentsOf(
  source: MessageSource,
  rendered: RenderedMessage,
  signal?: AbortSignal,
): Promise<DraftAttachment[]> {
  const attachments: DraftAttachment[] = [];
  for (const { part } of rendered.parts.filter(({ attachment }) => attachment)) {
    const details = {
      filename: part.filename,
      type: typeWithCharset(part.type, part.parameters.charset),
      description: part.description ?? '',
    };
    attachments.push(heldAttachment(details, await collect(readDecoded(source, part, signal))));
  }
  return attachments;
}

function stored({ folder, uid }: MessageRef): StoredMessages {
  return { mailbox: folder.name, uidValidity: folder.uidValidity, uids: [uid] };
}

function addressField(addresses: readonly Address[], preset: string): string {
  return [...addresses.map(showAddress), preset].filter(Boolean).join(', ');
}

/** RFC 5322 section 3.6.4. */
function threading(header: Header): Pick<Draft, 'inReplyTo' | 'references'> {
  const [id] = header.messageIds('message-id');
  const references = header.messageIds('references');
  const ancestors = references.length > 0 ? references : header.messageIds('in-reply-to').slice(0, 1);
  const all = id ? [...ancestors, id] : ancestors;
  return { inReplyTo: id, references: all.toSpliced(1, Math.max(0, all.length - MOST_REFERENCES)) };
}
