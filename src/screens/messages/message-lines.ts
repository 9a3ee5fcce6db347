import { shownHeaders } from '../../message/render/header-lines.js';
import { partListLines } from '../../message/render/part-list.js';
import type { BodyLine, RenderedMessage } from '../../message/render/render-message.js';
import type { Line } from '../../terminal/frame.js';
import { wrapLine } from '../../text/wrap.js';
import { displayed } from '../parts/edited-line.js';
import { THEME } from '../shell/theme.js';

const CONTINUED = '    ';

/** A message laid out for a screen this wide. */
export function messageLines(
  { header, parts, body }: RenderedMessage,
  columns: number,
  allHeaders: boolean,
): Line[] {
  const fields = allHeaders ? header.fields() : shownHeaders(header);
  return [
    ...fields.flatMap(({ name, value }) => headerLines(name, value, columns)),
    ...partListLines(parts).flatMap((text) => plainLines(text, columns)),
    [],
    ...body.flatMap((line) => bodyLines(line, columns)),
  ];
}

export function plainLines(text: string, columns: number): Line[] {
  return wrapLine(displayed(text), columns).map((row) => [{ text: row }]);
}

function headerLines(name: string, value: string, columns: number): Line[] {
  const label = displayed(`${name}:`);
  return wrapLine(displayed(`${name}: ${value}`), columns, { restPrefix: CONTINUED }).map((row, index) =>
    index === 0
      ? [{ text: row.slice(0, label.length), style: THEME.heading }, { text: row.slice(label.length) }]
      : [{ text: row }],
  );
}

function bodyLines({ text, prefix }: BodyLine, columns: number): Line[] {
  const marks = displayed(prefix);
  return wrapLine(displayed(text), columns, { firstPrefix: marks, restPrefix: marks }).map((row) => [
    { text: row },
  ]);
}
