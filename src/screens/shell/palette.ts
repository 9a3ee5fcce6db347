import type { Frame, Style } from '../../terminal/frame.js';
import { DEFAULT_LOOKS } from './default-looks.js';
import { rolesOf } from './theme.js';

const LOOKS = new Map<string, Style>(Object.entries(DEFAULT_LOOKS));

function look(style: Style = {}): Style {
  const roles = rolesOf(style);
  const all = roles.reduce<Style>((sum, name) => ({ ...sum, ...LOOKS.get(name) }), style);
  return roles.includes('cursorLine') ? { ...all, foreground: undefined } : all;
}

export function coloured(frame: Frame): Frame {
  return {
    ...frame,
    lines: frame.lines.map((line) => line.map((span) => ({ ...span, style: look(span.style) }))),
  };
}
