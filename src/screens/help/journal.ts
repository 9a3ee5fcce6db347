import { oneLine, safeText } from '../../text/safe-text.js';
import { wrapLine } from '../../text/wrap.js';
import { printText } from '../actions/print.js';
import type { ScreenContext } from '../context.js';
import { showText } from '../parts/text-screen.js';

/** What the status line has said, the latest in view. */
export function showJournal(context: ScreenContext): Promise<void> {
  const entries = context.ui.status.journal.map(({ time, text }) => ({
    clock: `${time.toTimeString().slice(0, 'hh:mm:ss'.length)}  `,
    text: safeText(oneLine(text)),
  }));
  const whole = entries.map(({ clock, text }) => `${clock}${text}\n`).join('');
  const rows = (columns: number): string[] =>
    entries.flatMap(({ clock, text }) =>
      wrapLine(text, columns, { firstPrefix: clock, restPrefix: ' '.repeat(clock.length) }),
    );
  return showText(context.ui, 'JOURNAL', (columns) => rows(columns).map((text) => [{ text }]), {
    startsAtEnd: true,
    commands: [
      {
        name: 'print',
        keys: ['%'],
        label: 'Print',
        help: 'Print the journal',
        async run() {
          await printText(context, 'journal', () => Promise.resolve(whole));
        },
      },
    ],
  });
}
