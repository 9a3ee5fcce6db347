import { DATE_WORDINGS, type DateWording, inLocalZone } from '../../../message/date-wording.js';
import { THEME } from '../../shell/theme.js';
import type { Token, Tokens } from './token.js';

function dated({ width, align, show }: DateWording): Token {
  return {
    width,
    align,
    style: THEME.indexDate,
    show({ summary }, { settings, now }) {
      const sent = summary.header.date();
      if (!sent) return '';
      return show(settings.feature('convert-dates-to-localtime') ? inLocalZone(sent.time) : sent, now);
    },
  };
}

export const DATE_TOKENS: Tokens = Object.fromEntries(
  Object.entries(DATE_WORDINGS).map(([name, wording]) => [name, dated(wording)]),
);
