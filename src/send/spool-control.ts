import { MailError } from '../system/errors.js';
import type { DeliveryOptions, DsnOptions, RecipientDsn, SubmissionEnvelope } from './contract.js';
import {
  checkOptions,
  deliverByValue,
  notifyValue,
  parseDeliverBy,
  parseNotify,
} from './delivery-options.js';

const FORMAT_VERSION = '1';
const KNOWN_KEY =
  /^(?:version|message-file|sender|recipient(?:-notify|-original)?|size|created|dsn-(?:return|envelope-id|notify)|deliver-by|all-or-nothing)$/i;

export type ControlLine = readonly [key: string, value: string];

/** What a control file says: see docs/spool.md. */
export interface SpoolControl {
  readonly messageFile: string;
  readonly envelope: SubmissionEnvelope;
  readonly options: DeliveryOptions;
  readonly size: number;
  readonly created: Date;
  /** Keys that are not part of the format, in order. */
  readonly extra: readonly ControlLine[];
}

export function controlText({ messageFile, envelope, options, size, created, extra }: SpoolControl): string {
  const { dsn = {}, deliverBy, allOrNothing } = options;
  const lines: (readonly [string, string | undefined])[] = [
    ['Version', FORMAT_VERSION],
    ['Message-File', messageFile],
    ['Sender', options.sender === undefined ? envelope.sender : (options.sender ?? '')],
    ...envelope.recipients.flatMap((address) => {
      const { notify, originalAddress } = dsn.recipients?.[address] ?? {};
      return [
        ['Recipient', address],
        ['Recipient-Notify', notify && notifyValue(notify)],
        ['Recipient-Original', originalAddress],
      ] as const;
    }),
    ['Size', String(size)],
    ['Created', created.toISOString()],
    ['DSN-Return', dsn.return],
    ['DSN-Envelope-Id', dsn.envelopeId],
    ['DSN-Notify', dsn.notify && notifyValue(dsn.notify)],
    ['Deliver-By', deliverBy && deliverByValue(deliverBy)],
    ['All-Or-Nothing', allOrNothing === false ? 'no' : undefined],
    ...extra,
  ];
  return lines.map(([key, value]) => (value === undefined ? '' : controlLine(key, value))).join('');
}

export function parseControl(text: string): SpoolControl {
  const lines = text.split(/\r?\n/).flatMap((line): ControlLine[] => {
    // A byte order mark counts as white space.
    const [, key, value = ''] = /^\s*([^:\s]+):[ \t]*(.*?)[ \t]*$/s.exec(line) ?? [];
    return key === undefined ? [] : [[key, value]];
  });
  const find = (wanted: string): string | undefined =>
    lines.find(([key]) => key.toLowerCase() === wanted.toLowerCase())?.[1];
  const need = (key: string): string => find(key) ?? damaged(`it has no ${key} line`);

  if (need('Version') !== FORMAT_VERSION) damaged(`it is version ${need('Version')}, not ${FORMAT_VERSION}`);
  const messageFile = need('Message-File');
  if (!/^[^./][^/]*$/.test(messageFile)) damaged('its Message-File is not a name in the same directory');
  if (!/^\d+$/.test(need('Size'))) damaged('its Size is not a number');
  const created = new Date(need('Created'));
  if (Number.isNaN(created.getTime())) damaged('its Created is not a date');

  const { addresses, recipients } = recipientsIn(lines);
  const [returned, envelopeId, notify] = ['DSN-Return', 'DSN-Envelope-Id', 'DSN-Notify'].map(find);
  const dsn: DsnOptions = {
    ...(returned && { return: returned.toLowerCase() as DsnOptions['return'] }),
    ...(envelopeId && { envelopeId }),
    ...(notify && { notify: parseNotify(notify) }),
    ...(recipients.size > 0 && { recipients: Object.fromEntries(recipients) }),
  };
  const deliverBy = find('Deliver-By');
  const options = {
    ...(Object.keys(dsn).length > 0 && { dsn }),
    ...(deliverBy && { deliverBy: parseDeliverBy(deliverBy) }),
    ...(find('All-Or-Nothing')?.toLowerCase() === 'no' && { allOrNothing: false }),
  };
  checkOptions(options);
  const envelope = { sender: need('Sender'), recipients: addresses };
  const extra = lines.filter(([key]) => !KNOWN_KEY.test(key));
  return { messageFile, envelope, options, size: Number(need('Size')), created, extra };
}

function controlLine(key: string, value: string): string {
  if (/[\r\n]/.test(key + value)) {
    throw new MailError('usage', `Cannot spool the ${key} ${JSON.stringify(value)}: it has a line break`);
  }
  return `${key}: ${value}\n`;
}

/** A recipient's own options follow its line. */
function recipientsIn(lines: readonly ControlLine[]): {
  addresses: string[];
  recipients: Map<string, RecipientDsn>;
} {
  const addresses: string[] = [];
  const recipients = new Map<string, RecipientDsn>();
  const add = (options: RecipientDsn): void => {
    const address = addresses.at(-1) ?? damaged("a recipient's option comes before any Recipient line");
    recipients.set(address, { ...recipients.get(address), ...options });
  };
  for (const [key, value] of lines) {
    if (/^recipient$/i.test(key)) addresses.push(value);
    else if (/^recipient-notify$/i.test(key)) add({ notify: parseNotify(value) });
    else if (/^recipient-original$/i.test(key)) add({ originalAddress: value });
  }
  return { addresses, recipients };
}

function damaged(reason: string): never {
  throw new MailError('format', reason);
}
