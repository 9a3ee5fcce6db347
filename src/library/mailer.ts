import { resolve } from 'node:path';
import { createNewsTransport, createTransport } from '../send/choose-transport.js';
import type { TransportContext } from '../send/context.js';
import type { Submission, SubmitHooks, SubmitReport, Transport } from '../send/contract.js';
import { rawArticle, rawSubmission } from '../send/raw-submission.js';
import { remainder, SubmitError } from '../send/report.js';
import { MailError } from '../system/errors.js';
import { type Bytes, isolated, toBuffer } from './arguments.js';
import { driverContext } from './driver-context.js';
import { oneAddress } from './helpers.js';
import type { MailerOptions, PostOptions, SendOptions, WatchedCall } from './mailer-options.js';

/** Hands finished messages to SMTP servers, sendmail, a spool or a news server. */
export class Mailer {
  private readonly mail: Transport | null;
  private readonly news: Transport | null;
  /** What each report was of, with the headers that were supplied, until it has been retried. */
  private readonly submissions = new WeakMap<SubmitReport, Submission>();

  constructor(options: MailerOptions) {
    const { servers = [], sendmail, ehloName, requireEncryption } = options;
    const { directories, credentials, timeoutMs, trace, newsServer } = driverContext(options);
    const context: TransportContext = { home: directories.home, credentials, timeoutMs, trace, ehloName };
    const smtpServers = [servers]
      .flat()
      .map((name) => name.trim())
      .filter((name) => name !== '')
      .map((name) => (name.startsWith('>') ? spoolName(name) : requireEncryption ? `${name}/secure` : name));
    const hasRoute = smtpServers.length > 0 || Boolean(sendmail?.trim());
    this.mail = hasRoute ? createTransport({ smtpServers, sendmailPath: sendmail }, context) : null;
    this.news = newsServer ? createNewsTransport(newsServer, context) : null;
  }

  async send(content: Bytes, options: SendOptions = {}): Promise<SubmitReport> {
    const { from, recipients = [], headers, sender, dsn, deliverBy, allOrNothing } = options;
    const defaults = { from: from === undefined ? null : oneAddress(from), recipients: [recipients].flat() };
    if (options.recipients !== undefined && defaults.recipients.length === 0) {
      throw new MailError('usage', 'The list of recipients is empty');
    }
    const submission = rawSubmission(toBuffer(content), defaults, headers);
    return this.submit({ ...submission, options: { sender, dsn, deliverBy, allOrNothing } }, options);
  }

  /** Sends again to those who were neither accepted nor refused for good. The new report covers everyone. */
  async retry(report: SubmitReport, options: WatchedCall = {}): Promise<SubmitReport> {
    if (report.message.state === 'unknown') {
      throw new MailError('usage', 'The message may have gone already: only send can risk sending it twice');
    }
    const submission = this.submissions.get(report);
    if (!submission)
      throw new MailError('usage', 'Only the latest report of a message from this Mailer can be retried');
    const rest = remainder(submission, report);
    if (!rest) return report;
    this.submissions.delete(report);
    return this.submit(rest, options, report);
  }

  async post(content: Bytes, options: PostOptions = {}): Promise<SubmitReport> {
    if (!this.news) throw new MailError('config', 'Cannot post: give the Mailer a newsServer');
    const from = options.from === undefined ? null : oneAddress(options.from);
    const message = rawArticle(toBuffer(content), from, options.headers);
    const envelope = { sender: '', recipients: [] };
    return this.news.submit({ envelope, message }, options.signal, hooksOf(options));
  }

  async close(): Promise<void> {
    await Promise.all([this.mail?.close(), this.news?.close()]);
  }

  private async submit(
    submission: Submission,
    call: WatchedCall,
    earlier?: SubmitReport,
  ): Promise<SubmitReport> {
    if (!this.mail) throw new MailError('config', 'Cannot send: give the Mailer servers or sendmail');
    const remember = (latest: SubmitReport): SubmitReport => {
      const report = earlier ? merged(earlier, latest) : latest;
      this.submissions.set(report, submission);
      return report;
    };
    try {
      return remember(await this.mail.submit(submission, call.signal, hooksOf(call)));
    } catch (error) {
      throw error instanceof SubmitError ? new SubmitError(error, remember(error.report)) : error;
    }
  }
}

/** In the library a relative path starts at the working directory. */
function spoolName(name: string): string {
  const path = name.slice(1).trim();
  return path === '' || path.startsWith('~') ? name : `>${resolve(path)}`;
}

function hooksOf({ onProgress }: WatchedCall): SubmitHooks {
  return { onProgress: onProgress && isolated(onProgress) };
}

function merged(earlier: SubmitReport, latest: SubmitReport): SubmitReport {
  const byAddress = new Map(latest.recipients.map((status) => [status.address, status]));
  return {
    ...latest,
    recipients: earlier.recipients.map((status) => byAddress.get(status.address) ?? status),
  };
}
