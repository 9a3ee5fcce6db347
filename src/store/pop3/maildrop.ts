import { createHash } from 'node:crypto';
import { Header, headerLength } from '../../message/header.js';
import { MailError, throwIfCancelled } from '../../system/errors.js';
import type { Command, LineConnection } from '../line-protocol/connection.js';
import { type Capabilities, linesOf, type Reply, serverSaid } from '../line-protocol/reply.js';
import { OK } from './connect.js';

/** Enough to hide the round trips, and few enough that a cancelled request soon ends. */
const PIPELINE_DEPTH = 100;
/** What servers write into a message as it is read, which must not make it another message. */
const BOOKKEEPING = /^(status|x-status|x-keywords|x-uid|x-uidl|x-imap|x-imapbase|content-length)$/i;

export interface Listed {
  /** Means this message only for as long as this connection lasts. */
  readonly number: number;
  readonly size: number;
  readonly id: string;
}

/** The commands of RFC 1939 on a connection that is logged in. */
export class Maildrop {
  private hasTop = true;

  constructor(
    private readonly connection: LineConnection,
    private readonly capabilities: Capabilities,
  ) {}

  /** Each id includes the size, because some servers give an old UIDL to a new message. */
  async list(signal: AbortSignal): Promise<Listed[]> {
    const listing = await this.connection.ask({ text: 'LIST', blockAfter: OK });
    if (!listing.block) throw this.refusal('list the messages', listing);
    const sizes = [...numbered(listing.block)].map(([number, rest]) => ({
      number,
      size: parseInt(rest) || 0,
    }));
    const uidls = numbered((await this.connection.ask({ text: 'UIDL', blockAfter: OK })).block);
    if (sizes.length > 0 && uidls.size === 0 && this.capabilities.has('UIDL')) {
      throw new MailError('refused', `${this.connection.label} would not identify its messages`, {
        temporary: true,
      });
    }

    const ids = new Map<number, string>();
    const unnamed = sizes.filter(({ number }) => !uidls.has(number)).map(({ number }) => number);
    for await (const [number, reply] of this.headers(unnamed, signal)) {
      if (!reply.block) throw this.refusal(`read message ${number}`, reply);
      ids.set(number, fingerprint(reply.block));
    }
    return sizes.map(({ number, size }) => ({
      number,
      size,
      id: `${uidls.get(number) ?? ids.get(number)} ${size}`,
    }));
  }

  retrieve(number: number): Promise<Reply> {
    return this.connection.ask({ text: `RETR ${number}`, blockAfter: OK });
  }

  /** The block is the header alone, even where the whole message had to be fetched for it. */
  async header(number: number): Promise<Reply> {
    return this.headerFrom(this.hasTop ? await this.connection.ask(top(number)) : undefined, number);
  }

  async *headers(
    numbers: readonly number[],
    signal: AbortSignal | undefined,
  ): AsyncIterable<[number, Reply]> {
    for (const batch of this.batches(numbers, signal)) {
      const tops = this.hasTop ? await this.connection.pipeline(batch.map(top)) : [];
      for (const [index, number] of batch.entries()) {
        throwIfCancelled(signal);
        yield [number, await this.headerFrom(tops[index], number)];
      }
    }
  }

  /** Ends the connection. The server removes nothing until QUIT, which is sent only if all else went well. */
  async remove(numbers: readonly number[], signal: AbortSignal | undefined): Promise<void> {
    try {
      for (const batch of this.batches(numbers, signal)) {
        const replies = await this.connection.pipeline(batch.map((number) => ({ text: `DELE ${number}` })));
        const refused = replies.find(({ status }) => !status.startsWith(OK));
        if (refused) throw this.refusal('expunge', refused);
      }
      throwIfCancelled(signal);
      const ending = await this.connection.ask({ text: 'QUIT' });
      if (!ending.status.startsWith(OK)) throw this.refusal('expunge', ending);
    } finally {
      this.connection.destroy();
    }
  }

  refusal(action: string, { status }: Reply): MailError {
    return new MailError('refused', `Cannot ${action} on ${this.connection.label}: ${serverSaid(status)}`);
  }

  private async headerFrom(topReply: Reply | undefined, number: number): Promise<Reply> {
    const { status, block } = topReply?.block ? topReply : await this.retrieve(number);
    if (block && !topReply?.block && !this.capabilities.has('TOP')) this.hasTop = false;
    return { status, block: block && headerOf(block) };
  }

  private *batches(numbers: readonly number[], signal: AbortSignal | undefined): Iterable<number[]> {
    const depth = this.capabilities.has('PIPELINING') ? PIPELINE_DEPTH : 1;
    for (let start = 0; start < numbers.length; start += depth) {
      throwIfCancelled(signal);
      yield numbers.slice(start, start + depth);
    }
  }
}

function top(number: number): Command {
  return { text: `TOP ${number} 0`, blockAfter: OK };
}

function numbered(block: Buffer | null): Map<number, string> {
  const matches = linesOf(block).map((line) => /^\s*(\d+)\s+(\S.*?)\s*$/.exec(line) ?? []);
  return new Map(matches.flatMap(([, number, rest]) => (rest ? [[Number(number), rest]] : [])));
}

/** A copy, so that keeping it does not keep the body. */
function headerOf(message: Buffer): Buffer {
  const length = headerLength(message);
  return Buffer.from(message.subarray(0, length === -1 ? message.length : length));
}

/** Stands in for a UIDL. */
function fingerprint(header: Buffer): string {
  const fields = new Header(header).fields().filter(({ name }) => !BOOKKEEPING.test(name));
  return createHash('sha256').update(JSON.stringify(fields)).digest('base64url');
}
