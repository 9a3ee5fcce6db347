import type { Settings } from '../../config/settings.js';
import { type Address, showAddress } from '../../message/address.js';
import { Header } from '../../message/header.js';
import type { MessageSource } from '../../message/mime-part.js';
import { readDecoded } from '../../message/parts.js';
import { type RenderedMessage, renderMessage } from '../../message/render/render-message.js';
import { type MessageRef, sourceOf } from '../../store/message-ref.js';
import { collect } from '../../system/collect.js';
import { hasCode } from '../../system/errors.js';
import { counted, withCommas } from '../../text/plural.js';
import { digestOf } from '../actions/digest.js';
import { inTurn } from '../actions/in-turn.js';
import type { Files } from '../files.js';
import type { Identity } from '../identity.js';
import { textOptions } from '../reading.js';
import { type Draft, type DraftAttachment, heldAttachment, typeWithCharset } from './draft.js';
import { forwardedText, quotedText } from './quoting.js';
import { type ReplyChoices, replyRecipients } from './reply-recipients.js';

/** The first and the latest ids are what threading needs; RFC 5537 section 3.4.4 trims the same way. */
const MOST_REFERENCES = 20;

/** A message to be answered. */
export interface Original {
  readonly source: MessageSource;
  readonly header: Header;
  /** Absent for one that is enclosed in another, which has no flags of its own. */
  readonly stored?: MessageRef;
}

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
    const isPreset = (name: string): boolean => /^(to|cc|bcc|fcc|lcc|newsgroups|subject)$/i.test(name);
    const preset = (field: string): string | undefined =>
      customHeaders.find(([name]) => name.toLowerCase() === field)?.[1];
    return {
      from,
      usualFrom: from,
      lcc: preset('lcc') ?? '',
      newsgroups: preset('newsgroups') ?? '',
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

  /** One answer to all of the originals. It joins the thread of the first. */
  async reply(
    originals: readonly Original[],
    choices: ReplyChoices & { readonly quote: boolean },
    signal?: AbortSignal,
  ): Promise<Draft> {
    const bare = this.bare();
    const headers = originals.map(({ header }) => header);
    const { to, cc } = replyRecipients(headers, choices, this.identity);
    const style = {
      indent: this.settings.text('reply-indent-string'),
      wrapColumn: this.settings.number('composer-wrap-column'),
      dropSignature:
        this.settings.feature('strip-from-sigdashes-on-reply') || this.settings.feature('enable-sigdashes'),
    };
    const quotations: string[] = [];
    for await (const { source } of inTurn(choices.quote ? originals : [], signal)) {
      quotations.push(quotedText(await this.render(source, signal), style));
    }
    return {
      ...bare,
      ...(headers[0] && threading(headers[0])),
      to: addressField(to, bare.to),
      cc: addressField(cc, bare.cc),
      subject: replySubject(headers),
      text: await this.signedAround(quotations.join('\n'), this.settings.feature('signature-at-bottom')),
      textCursor: to.length > 0 ? 0 : undefined,
      origin: originOf(
        originals.flatMap(({ stored }) => stored ?? []),
        'reply',
      ),
    };
  }

  /** `whole` encloses the messages as they are, several as a digest. Otherwise their text is copied. */
  async forward(messages: readonly MessageRef[], whole: boolean, signal?: AbortSignal): Promise<Draft> {
    const texts: string[] = [];
    const enclosed: Buffer[] = [];
    const attachments: DraftAttachment[] = [];
    let subject = '';
    for await (const message of inTurn(messages, signal)) {
      const source = sourceOf(message);
      if (whole) {
        const bytes = await collect(source.read('', signal));
        enclosed.push(bytes);
        subject = new Header(bytes).text('subject');
      } else {
        const rendered = await this.render(source, signal);
        texts.push(forwardedText(rendered, this.settings.number('composer-wrap-column')));
        attachments.push(...(await attachmentsOf(source, rendered, signal)));
        subject = rendered.header.text('subject');
      }
    }
    const ownSubject = subject ? `${subject} (fwd)` : 'Forwarded mail';
    return {
      ...this.bare(),
      subject: messages.length > 1 ? `${withCommas(messages.length)} forwarded messages...` : ownSubject,
      text: await this.signedAround(texts.join('\n')),
      attachments: whole ? [enclosure(enclosed, subject, this.identity.from)] : attachments,
      origin: originOf(messages, 'forward'),
    };
  }

  private render(source: MessageSource, signal: AbortSignal | undefined): Promise<RenderedMessage> {
    return renderMessage(source, textOptions(this.settings), signal);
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

function enclosure(messages: readonly Buffer[], subject: string, from: Address): DraftAttachment {
  const [only, second] = messages;
  const description = second ? `Digest of ${counted(messages.length, 'message')}` : subject;
  const content = only && !second ? only : digestOf(messages, description, from);
  return heldAttachment({ filename: null, type: 'message/rfc822', description }, content);
}

/** A draft names one folder, so of messages from several it is the first one's that get marked. */
function originOf(messages: readonly MessageRef[], action: 'reply' | 'forward'): Draft['origin'] {
  const folder = messages[0]?.folder;
  const uids = messages.filter((message) => message.folder === folder).map(({ uid }) => uid);
  return folder && { mailbox: folder.name, uidValidity: folder.uidValidity, uids, action };
}

function replySubject(headers: readonly Header[]): string {
  const subjects = headers.map((header) => header.text('subject'));
  const topics = new Set(subjects.map((subject) => subject.replace(/^(?:re\s*:\s*)+/i, '').toLowerCase()));
  const subject = topics.size > 1 ? 'several messages' : subjects[0] || 'your mail';
  return /^re\s*:/i.test(subject) ? subject : `Re: ${subject}`;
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
