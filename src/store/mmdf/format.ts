import type { LocalFormat } from '../local/format.js';
import { framedFormat } from '../mbox/framed-format.js';
import { preambleLength } from '../mbox/separator.js';
import { isDelimiterAt, mmdfFraming } from './framing.js';

export const mmdfFormat: LocalFormat = {
  ...framedFormat(mmdfFraming),
  names: ['mmdf'],
  recognises: (_path, _stats, head) => Promise.resolve(isDelimiterAt(head, preambleLength(head))),
};
