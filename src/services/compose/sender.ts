import type { Settings } from '../../config/settings.js';
import type { Address } from '../../message/address.js';
import { buildMessage } from '../../message/build/build-message.js';
import { Header, headerLength } from '../../message/header.js';
import type { Submission, Transport } from '../../send/contract.js';
import { rawSubmission } from '../../send/raw-submission.js';
import { ANSWERED, FORWARDED, SEEN } from '../../store/flags.js';
import { errorMessage, MailError } from '../../system/errors.js';
import type { Contacts } from '../contacts.js';
import type { Filing } from '../folders/filing.js';
import type { FolderNames } from '../folders/folder-names.js';
import type { OpenFolders } from '../folders/open-folders.js';
import { outgoingBase } from './draft-format.js';
import type { DraftStore } from './draft-store.js';
import type { Draft } from './draft.js';

/** Where a sent copy goes when its own folder will not take it. */
const UNFILED_COPIES = '~/sent-mail-unfiled';

export interface SendReport {
  readonly messageId: string | null;
  readonly recipients: readonly string[];
  /** The folder that holds the sent copy. */
  readonly fcc: string | null;
  /** What went wrong after the message left. None of it is a reason to send again. */
  readonly warnings: readonly string[];
}

export interface SenderParts {
  readonly settings: Settings;
  readonly contacts: Contacts;
  readonly folderNames: FolderNames;
  readonly filing: Filing;
  readonly openFolders: OpenFolders;
  readonly drafts: DraftStore;
  readonly createTransport: () => Promise<Transport>;
}

/** Sends, and then does the paperwork. It rejects only if the message did not go, or may not have. */
export class Sender {
  constructor(private readonly parts: SenderParts) {}

  /** `flowed` says that the text is the composer's, where a trailing space marks a soft line break. */
  async send(draft: Draft, flowed: boolean, signal?: AbortSignal): Promise<SendReport> {
    const { contacts, settings, drafts } = this.parts;
    const expand = async (typed: string): Promise<Address[]> => (await contacts.expand(typed)).addresses;
    const [to, cc, bcc] = [await expand(draft.to), await expand(draft.cc), await expand(draft.bcc)];
    const recipients = [...new Set([...to, ...cc, ...bcc].map(({ address }) => address))];
    if (recipients.length === 0) throw new MailError('usage', 'No recipients: give at least one address');
    const message = await buildMessage({
      ...(await outgoingBase(draft)),
      to,
      cc,
      bcc,
      flowed: flowed && !settings.feature('quell-flowed-text'),
    });

    const envelope = { sender: draft.from.address, recipients };
    const report = await this.submit({ envelope, message }, draft.fcc, signal);
    const warnings = [
      ...report.warnings,
      ...(await warningFrom(this.markOrigin(draft), 'The original could not be marked')),
      ...(await warningFrom(drafts.release(draft), 'The stored draft could not be removed')),
    ];
    return { ...report, warnings };
  }

  /** Sends a whole message as it is. `defaults` supplies its recipients, if it names any, and its Fcc. */
  async sendRaw(message: Buffer, defaults: Draft, signal?: AbortSignal): Promise<SendReport> {
    const typed = [defaults.to, defaults.cc, defaults.bcc].filter(Boolean).join(', ');
    const recipients = (await this.parts.contacts.expand(typed)).addresses.map(({ address }) => address);
    return this.submit(rawSubmission(message, { from: defaults.from, recipients }), defaults.fcc, signal);
  }

  /** Sends a finished message, and files a copy unless `fcc` is empty. */
  async submit(submission: Submission, fcc: string, signal?: AbortSignal): Promise<SendReport> {
    const transport = await this.parts.createTransport();
    try {
      await transport.submit(submission, signal);
    } finally {
      // A rough goodbye says nothing about whether the message went.
      await transport.close().catch(() => undefined);
    }
    const { message, envelope } = submission;
    const header = new Header(message.subarray(0, Math.max(headerLength(message), 0)));
    const sent = { messageId: header.messageIds('message-id')[0] ?? null, recipients: envelope.recipients };
    return { ...sent, ...(await this.fileCopy(message, fcc)) };
  }

  private async fileCopy(content: Buffer, fcc: string): Promise<Pick<SendReport, 'fcc' | 'warnings'>> {
    if (fcc === '' || fcc === '""') return { fcc: null, warnings: [] };
    const { filing, folderNames, settings } = this.parts;
    const copy = { content, wireLineEnds: true, flags: settings.feature('mark-fcc-seen') ? [SEEN] : [] };
    const warnings: string[] = [];
    const isUsual = settings.source('default-fcc') === 'default' && fcc === settings.text('default-fcc');
    for (const folder of [fcc, UNFILED_COPIES]) {
      try {
        const special = isUsual && folder === fcc ? await filing.specialFolder('\\Sent', fcc) : null;
        await filing.appendCreating((special ?? folderNames.resolve(folder)).name, copy);
        return { fcc: special?.label ?? folder, warnings };
      } catch (error) {
        warnings.push(`The sent copy could not go to "${folder}": ${errorMessage(error)}`);
      }
    }
    return { fcc: null, warnings };
  }

  private async markOrigin({ origin }: Draft): Promise<void> {
    if (!origin) return;
    await this.parts.openFolders.borrow(origin.mailbox, async (folder) => {
      if (folder.readOnly || folder.uidValidity !== origin.uidValidity) return;
      await folder.changeFlags(origin.uids, { add: [origin.action === 'reply' ? ANSWERED : FORWARDED] });
    });
  }
}

function warningFrom(step: Promise<void>, what: string): Promise<string[]> {
  return step.then(
    () => [],
    (error: unknown) => [`${what}: ${errorMessage(error)}`],
  );
}
