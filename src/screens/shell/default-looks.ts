import type { Style } from '../../terminal/frame.js';
import type { Role } from './theme.js';

// The terminal's own first colours, which its theme has tuned to its background. Yellow and white fail on light
// backgrounds and blue on dark ones, so none of those is used.
const RED = 1;
const GREEN = 2;
const MAGENTA = 5;
const CYAN = 6;

/** Without their colours these still say everything, so they serve for `NO_COLOR` too. */
export const DEFAULT_LOOKS: Readonly<Record<Role, Style>> = {
  title: { inverse: true },
  status: { inverse: true },
  warning: { inverse: true, bold: true, foreground: RED },
  prompt: { inverse: true },
  menuKey: { inverse: true },
  menuLabel: {},
  cursorLine: { inverse: true },
  marked: { inverse: true },
  heading: { bold: true },
  newMessage: { bold: true },
  quote1: { foreground: CYAN },
  quote2: { foreground: GREEN },
  quote3: { foreground: MAGENTA },
  signature: {},
  headerName: { bold: true },
  headerValue: {},
  note: { foreground: MAGENTA },
  link: { underline: true, foreground: CYAN },
  currentLink: { inverse: true, underline: true },
  match: { inverse: true, bold: true },
  folder: {},
  directory: { foreground: CYAN },
  incomingUnseen: { bold: true },
  selected: { bold: true, underline: true },
  indexToMe: { foreground: CYAN },
  indexImportant: { foreground: RED },
  indexDeleted: { foreground: RED },
  indexAnswered: { foreground: GREEN },
  indexNew: { foreground: GREEN },
  indexForwarded: { foreground: GREEN },
  indexFrom: {},
  indexSubject: {},
  indexDate: { foreground: CYAN },
  indexThread: { foreground: CYAN },
};
