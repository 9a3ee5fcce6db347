import type { Address } from '../../message/address.js';
import { domainOf, newMessageId } from '../../message/build/build-header.js';
import { addressField } from '../../message/build/fields.js';
import { formatDate } from '../../message/date.js';
import { toCrlf } from '../../message/line-ends.js';
import type { MessageSource } from '../../message/mime-part.js';
import { collect } from '../../system/collect.js';
import type { Services } from '../services.js';
import { inTurn, stoppedAfter } from './in-turn.js';

/** Sends messages on as they are, stopping at the first that does not go. Gives any warnings, each once. */
export async function bounce(
  { identity: { from }, sender, settings }: Pick<Services, 'identity' | 'sender' | 'settings'>,
  sources: readonly MessageSource[],
  to: readonly Address[],
  signal?: AbortSignal,
): Promise<string[]> {
  const envelope = { sender: from.address, recipients: to.map(({ address }) => address) };
  const fcc = settings.feature('fcc-on-bounce') ? settings.text('default-fcc') : '';
  const warnings = new Set<string>();
  let sent = 0;
  try {
    for await (const source of inTurn(sources, signal)) {
      const message = Buffer.concat([resentFields(from, to), toCrlf(await collect(source.read('', signal)))]);
      for (const warning of (await sender.submit({ envelope, message }, fcc, signal)).warnings)
        warnings.add(warning);
      sent++;
    }
  } catch (error) {
    throw stoppedAfter(error, sent, sources.length, 'bounced');
  }
  return [...warnings];
}

/** RFC 5322 section 3.6.6: each resending puts its own block on top, and leaves earlier ones alone. */
function resentFields(from: Address, to: readonly Address[]): Buffer {
  const fields = [
    `Resent-Date: ${formatDate(new Date())}`,
    addressField('Resent-From', [from]),
    addressField('Resent-To', to),
    `Resent-Message-ID: ${newMessageId(domainOf(from))}`,
  ];
  return Buffer.from(fields.map((field) => `${field}\r\n`).join(''));
}
