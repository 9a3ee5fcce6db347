import type { Style } from '../../terminal/frame.js';

/** Every style on screen, by what it marks. Attributes only, so they read on any terminal and background. */
export const THEME = {
  title: { inverse: true },
  status: { inverse: true },
  warning: { inverse: true, bold: true },
  prompt: { inverse: true },
  menuKey: { inverse: true },
  cursorLine: { inverse: true },
  marked: { inverse: true },
  heading: { bold: true },
  newMessage: { bold: true },
} as const satisfies Record<string, Style>;
