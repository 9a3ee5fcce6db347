import { errorCode, hasCode, MailError } from '../../system/errors.js';
import type { Submission, SubmitStatus } from '../contract.js';
import type { Delivery } from '../delivery.js';
import { stuffedChunks } from '../dot-stuffing.js';
import { statusLine } from '../report.js';
import { UnknownOutcomeError } from '../unknown-outcome.js';
import { checkAbilities, mailCommand, recipientCommand, unmetOptions } from './commands.js';
import type { SmtpSession } from './session.js';

/** More would not fit on a status line. */
const REFUSALS_SHOWN = 3;
const START_INPUT = 354;
const LOG_IN_FIRST = 530;

type Refusal = readonly [what: string, status: SubmitStatus];

/** MAIL, RCPT and DATA, for a message in wire form. `peer` names the other side in errors. */
export class Transaction {
  private isHandedOver = false;

  constructor(
    private readonly session: SmtpSession,
    private readonly submission: Submission,
    private readonly delivery: Delivery,
    private readonly peer: string,
  ) {}

  async run(): Promise<void> {
    checkAbilities(this.session, this.submission, this.peer);
    this.delivery.unmet = unmetOptions(this.session, this.submission);
    try {
      await this.giveSender();
      await this.giveRecipients();
      await this.giveMessage();
    } catch (error) {
      throw error instanceof MailError && error.code !== 'cancelled' ? error : this.interruption(error);
    }
  }

  private async giveSender(): Promise<void> {
    const status = this.understood(await this.session.ask(mailCommand(this.session, this.submission)));
    this.delivery.sender = status;
    if (status.state === 'accepted') return;
    this.delivery.settle(status);
    throw this.refusal([[`mail from <${this.submission.envelope.sender}>`, status]]);
  }

  private async giveRecipients(): Promise<void> {
    const { session, submission, delivery } = this;
    const { recipients } = submission.envelope;
    const refusals: Refusal[] = [];
    for (const address of recipients) {
      const status = this.understood(await session.ask(recipientCommand(session, submission, address)));
      delivery.answer(address, status);
      if (status.state !== 'accepted') refusals.push([address, status]);
      // Its last words say more than the cut link would.
      if (session.closed && refusals.length > 0) throw this.refusal(refusals, this.takesAny);
    }
    if (refusals.length >= (this.takesAny ? recipients.length : 1))
      throw this.refusal(refusals, this.takesAny);
  }

  private async giveMessage(): Promise<void> {
    const consent = await this.session.ask('DATA');
    const status = this.understood(consent.code === START_INPUT ? await this.sendContent() : consent);
    if (status.state === 'accepted' && !this.isHandedOver) throw this.nonsense(status);
    this.delivery.settle(status);
    if (status.state !== 'accepted') throw this.refusal([['the message', status]]);
  }

  /** Nothing can have been delivered until the final dot, so a reply or a failure before it stops there. */
  private async sendContent(): Promise<SubmitStatus> {
    const { session, delivery } = this;
    const { message } = this.submission;
    const reply = session.nextReply();
    let isAnswered = false;
    const note = (): void => void (isAnswered = true);
    const answered = reply.then(note, note);
    const isStopped = (): boolean => isAnswered || session.closed;
    try {
      for (const { chunk, progress } of stuffedChunks(message)) {
        await Promise.race([session.write(chunk), answered]);
        if (isStopped()) return await reply;
        delivery.progress(progress);
      }
      await delivery.commit();
      if (isStopped()) return await reply;
      this.isHandedOver = true;
      session.endData(message.length);
      return await reply;
    } finally {
      if (this.isHandedOver) session.allowSilence(1);
      else session.drop();
    }
  }

  private get takesAny(): boolean {
    return this.submission.options?.allOrNothing === false;
  }

  private understood(status: SubmitStatus): SubmitStatus {
    if (status.state === 'unknown') throw this.nonsense(status);
    return status;
  }

  private nonsense(status: SubmitStatus): MailError {
    this.session.drop();
    const reason = `${this.peer} gave an answer that makes no sense: ${statusLine(status)}`;
    if (this.isHandedOver) return new UnknownOutcomeError('protocol', reason);
    return new MailError('protocol', `Not sent: ${reason}`);
  }

  /** `oneWillDo` says that a later try is worth making if it could reach anyone at all. */
  private refusal(refusals: readonly Refusal[], oneWillDo: boolean = false): MailError {
    const shown = refusals.slice(0, REFUSALS_SHOWN).map(([what, status]) => `${what}: ${statusLine(status)}`);
    if (refusals.length > REFUSALS_SHOWN) shown.push(`${refusals.length - REFUSALS_SHOWN} more`);
    const wantsLogin = refusals.every(([, { code }]) => code === LOG_IN_FIRST);
    const advice = wantsLogin ? '. To log in, add /user=NAME to smtp-server' : '';
    const deferrals = refusals.filter(([, { state }]) => state === 'deferred').length;
    return new MailError('refused', `Not sent: ${this.peer} refused ${shown.join('; and ')}${advice}`, {
      temporary: deferrals >= (oneWillDo ? 1 : refusals.length),
    });
  }

  private interruption(error: unknown): MailError {
    const { peer, isHandedOver } = this;
    if (hasCode(error, 'cancelled')) {
      return isHandedOver ? new UnknownOutcomeError('network', `cancelled before ${peer} answered`) : error;
    }
    const timedOut = errorCode(error) === 'ETIMEDOUT';
    const code = timedOut ? 'timeout' : 'network';
    const reason = timedOut ? `${peer} did not answer in time` : `the connection to ${peer} was cut`;
    if (isHandedOver) return new UnknownOutcomeError(code, reason, error);
    return new MailError(code, `Not sent: ${reason}`, { cause: error });
  }
}
