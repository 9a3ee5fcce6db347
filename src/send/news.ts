import { parseServer, serverLabel } from '../auth/parse-server.js';
import type { Server } from '../auth/server.js';
import { headerOf } from '../message/header.js';
import type { Channel } from '../store/line-protocol/channel.js';
import { newsChannel, type NntpSession } from '../store/nntp/session.js';
import { errorMessage, hasCode, MailError, throwIfCancelled } from '../system/errors.js';
import { userDirectories } from '../system/user-directories.js';
import type { TransportContext } from './context.js';
import type { SubmitStatus, Transport } from './contract.js';
import { Delivery } from './delivery.js';
import { stuffedChunks } from './dot-stuffing.js';
import { parseReply, statusLine } from './report.js';
import { UnknownOutcomeError } from './unknown-outcome.js';
import { wireArticle } from './wire-form.js';

/** RFC 3977 section 6.3.1. */
const SEND_ARTICLE = '340';
const POSTED = 240;
/** In NNTP most codes that start with 4 are for good. These are faults of the server's own. */
const TRY_AGAIN_LATER: ReadonlySet<number | null> = new Set([400, 403, 436]);

/**
 * Posts to the groups in the message's Newsgroups header, which are the recipients in the report. The envelope and
 * the options are for mail, and are not used.
 */
export function createNewsTransport(name: Server | string, context: TransportContext): Transport {
  let channel: Channel<NntpSession> | undefined;
  return {
    submit({ message }, signal, hooks) {
      const article = wireArticle(message);
      const header = headerOf(article);
      const groups = header.text('newsgroups').match(/[^\s,]+/g) ?? [];
      const delivery = new Delivery(groups, (group) => group, signal, hooks);
      return delivery.reporting(async () => {
        if (groups.length === 0) throw new MailError('usage', 'The article has no Newsgroups header');
        const server = typeof name === 'string' ? parseServer(name, 'nntp') : name;
        const peer = serverLabel(server);
        if (server.service !== 'nntp')
          throw new MailError('config', `${peer} is named with /${server.service}, which cannot post`);
        channel ??= newsChannel(server, { ...context, directories: userDirectories({ HOME: context.home }) });
        await new Posting(article, delivery, peer).run(channel);
      });
    },
    async close() {
      const closing = channel;
      channel = undefined;
      await closing?.close();
    },
  };
}

class Posting {
  private isHandedOver = false;

  constructor(
    private readonly article: Buffer,
    private readonly delivery: Delivery,
    private readonly peer: string,
  ) {}

  async run(channel: Channel<NntpSession>): Promise<void> {
    const { delivery, peer } = this;
    delivery.progress({ stage: 'connecting', server: peer });
    const reply = await channel
      .run((session) => this.offer(session), delivery.signal)
      .catch((error: unknown) => {
        throw this.isHandedOver ? this.unknownOutcome(error) : error;
      });
    const status = this.statusOf(reply);
    delivery.settle(status);
    if (status.state === 'accepted') return;
    throw new MailError('refused', `Not posted: ${peer} refused the article: ${statusLine(status)}`, {
      temporary: status.state === 'deferred',
    });
  }

  /** The channel repeats this when the link is lost, which is safe only until the final dot. */
  private async offer(session: NntpSession): Promise<string> {
    const { article, delivery } = this;
    const { status } = await session.ask({ text: 'POST' });
    if (!status.startsWith(SEND_ARTICLE)) return status;
    try {
      for (const { chunk, progress } of stuffedChunks(article)) {
        await session.connection.write(chunk);
        delivery.progress(progress);
      }
      await delivery.commit();
      throwIfCancelled(delivery.signal);
      if (!session.connection.isOpen) throw session.connection.destroy();
    } catch (error) {
      // Any command now would be taken for a line of the article.
      session.connection.destroy();
      throw error;
    }
    this.isHandedOver = true;
    try {
      return (await session.connection.ask({ text: '.' })).status;
    } catch (error) {
      throw this.unknownOutcome(error);
    }
  }

  private statusOf(reply: string): SubmitStatus {
    const status = parseReply(reply);
    if (status.code === POSTED && this.isHandedOver) return status;
    if (/^[45]/.test(reply) && status.code !== null) {
      return { ...status, state: TRY_AGAIN_LATER.has(status.code) ? 'deferred' : 'refused' };
    }
    const reason = `${this.peer} gave an answer that makes no sense: ${statusLine(status)}`;
    if (this.isHandedOver) throw new UnknownOutcomeError('protocol', reason);
    throw new MailError('protocol', `Not posted: ${reason}`);
  }

  private unknownOutcome(error: unknown): UnknownOutcomeError {
    if (error instanceof UnknownOutcomeError) return error;
    const reason = hasCode(error, 'cancelled')
      ? `cancelled before ${this.peer} answered`
      : errorMessage(error);
    const code = hasCode(error, 'timeout') ? 'timeout' : 'network';
    return new UnknownOutcomeError(code, reason.replace(/^The /, 'the '), error);
  }
}
