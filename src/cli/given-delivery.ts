// The delivery options and extra headers of `-send`.
import type { DeliverBy, DeliveryOptions } from '../send/contract.js';
import { checkOptions, parseNotify } from '../send/delivery-options.js';
import type { HeaderField } from '../services/compose/draft.js';
import { type CommandLine, usageError } from './command-line.js';

const UNIT_SECONDS: Readonly<Record<string, number>> = { '': 1, s: 1, m: 60, h: 3600, d: 86_400 };
/** A header that named recipients would not get the message to them, and the MIME ones describe what is built. */
const NOT_EXTRA = /^(?:to|cc|bcc|lcc|newsgroups|mime-version|content-(?:type|transfer-encoding))$/i;

export function givenDelivery(commandLine: CommandLine): DeliveryOptions {
  const [notify, returned, envelopeId, time, sender] = (
    ['dsn', 'dsn-return', 'dsn-id', 'deliver-by', 'sender'] as const
  ).map((name) => commandLine.text(name));
  if (returned !== undefined && returned !== 'full' && returned !== 'headers')
    throw usageError(`-dsn-return needs full or headers, not "${returned}"`);
  const dsn = {
    notify: notify === undefined ? undefined : parseNotify(notify),
    return: returned,
    envelopeId,
  } as const;
  const options = {
    dsn: (notify ?? returned ?? envelopeId) === undefined ? undefined : dsn,
    deliverBy: time === undefined ? undefined : deliveryTime(time),
    sender: sender === undefined ? undefined : sender.replace(/^<(.*)>$/, '$1') || null,
    allOrNothing: commandLine.has('partial') ? false : undefined,
  };
  checkOptions(options);
  return options;
}

export function givenExtraHeaders(commandLine: CommandLine): HeaderField[] {
  return commandLine.all('header').map((line) => {
    const [, name, value] = /^([!-9;-~]+):[ \t]*(\S[^\r\n]*)$/.exec(line) ?? [];
    if (!name || !value)
      throw usageError(`-header needs "Name: value" on one line, not ${JSON.stringify(line)}`);
    if (NOT_EXTRA.test(name)) throw usageError(`-header cannot set ${name}`);
    return [name, value];
  });
}

function deliveryTime(text: string): DeliverBy {
  const [, count, unit = '', notify] = /^(\d+)([smhd]?)(\/notify)?$/.exec(text) ?? [];
  if (!count) throw usageError(`-deliver-by needs a time such as 90s, 15m, 2h or 1d, not "${text}"`);
  return { seconds: Number(count) * (UNIT_SECONDS[unit] ?? 1), mode: notify ? 'notify' : 'return' };
}
