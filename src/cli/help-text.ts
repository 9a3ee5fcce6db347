import { wrapLine } from '../text/wrap.js';
import { type Option, OPTIONS } from './option-table.js';

const WIDTH = 79;
const HELP_COLUMN = 22;

export function helpText(): string {
  const options = Object.entries<Option>(OPTIONS);
  const rows = (list: typeof options): string[] =>
    list.flatMap(([name, { values = [], repeats, help }]) =>
      row([`-${name}`, ...values].join(' '), repeats ? `${help} (may be repeated)` : help),
    );
  const firstCommand = options.findIndex(([name]) => name === 'list');
  return [
    'Usage: pine [options]              read mail',
    '       pine [options] ADDRESS...   write one message, then exit',
    '',
    ...rows(options.slice(0, firstCommand)),
    ...row('-NAME=VALUE', 'Set any pinerc variable for this run'),
    ...row('-FEATURE', 'Turn a feature on for this run; -no-FEATURE turns it off'),
    '',
    'Without a screen:',
    ...rows(options.slice(firstCommand)),
    '',
    'Exit status: 0 done, 1 failed, 2 wrong usage, 75 try again later.',
    '',
  ].join('\n');
}

function row(usage: string, help: string): string[] {
  const firstPrefix = `  ${usage} `.padEnd(HELP_COLUMN);
  return wrapLine(help, WIDTH, { firstPrefix, restPrefix: ' '.repeat(HELP_COLUMN) });
}
