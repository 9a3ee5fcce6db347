import type { LocalFormat } from '../local/format.js';
import { framedFormat } from './framed-format.js';
import { fromFraming } from './from-framing.js';
import { isSeparatorAt, preambleLength } from './separator.js';

/** The starts of mbx, of MMDF and of a lone message, any of which may have a From_ line further on. */
const ANOTHER_FORMAT = /^(?:\*mbx\*|\x01{4}|[!-9;-~]+:)/;

function startsLikeMbox(head: Buffer): boolean {
  const start = preambleLength(head);
  if (start === head.length || isSeparatorAt(head, start)) return true;
  // One whose start is damaged still opens, read-only.
  const text = head.toString('latin1', start);
  if (ANOTHER_FORMAT.test(text)) return false;
  return [...text.matchAll(/\nFrom /g)].some(({ index }) => isSeparatorAt(head, start + index + 1));
}

export const mboxFormat: LocalFormat = {
  ...framedFormat(fromFraming),
  names: ['mbox', 'unix'],
  recognises: (_path, stats, head) => Promise.resolve(stats.isFile() && startsLikeMbox(head)),
};
