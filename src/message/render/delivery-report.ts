import { Header } from '../header.js';
import { type BodyLine, noteLine } from './body-line.js';

/** A report on more recipients than this is read from its own fields. */
const MAX_RECIPIENTS = 100;

const OUTCOMES: ReadonlyMap<string, string> = new Map([
  ['failed', 'Not delivered to'],
  ['delayed', 'Not yet delivered to'],
  ['delivered', 'Delivered to'],
  ['relayed', 'Passed on for'],
  ['expanded', 'Delivered to the list'],
]);

/** What became of the message for each recipient of a delivery status (RFC 3464), in plain words. */
export function deliveryOutcomes(status: string): BodyLine[] {
  return status.split(/\n\s*\n/, MAX_RECIPIENTS + 1).flatMap((block) => {
    const fields = new Header(Buffer.from(`${block}\n\n`));
    const untyped = (name: string): string => fields.text(name).replace(/^[\w-]+\s*;\s*/, '');
    const outcome = OUTCOMES.get(/^\w*/.exec(fields.text('action').toLowerCase())?.[0] ?? '');
    const recipient = untyped('original-recipient') || untyped('final-recipient');
    if (outcome === undefined || recipient === '') return [];
    const reason = untyped('diagnostic-code').replace(/\s+/g, ' ');
    return [noteLine(`${outcome} ${recipient}${reason === '' ? '' : `: ${reason}`}`)];
  });
}
