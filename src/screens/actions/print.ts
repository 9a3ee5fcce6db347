import { messagesAsText } from '../../services/actions/message-text.js';
import {
  configuredPrinters,
  FORM_FEED,
  parsePrinter,
  printAttached,
  printByCommand,
  type Printer,
} from '../../services/actions/printing.js';
import type { MessageRef } from '../../store/message-ref.js';
import type { ScreenContext } from '../context.js';
import { askText } from '../prompts/ask-text.js';
import { type Choice, choose, type Modifier } from '../prompts/choose.js';
import { calledOff, inFull } from './wording.js';

type Answer = 'yes' | 'no' | 'custom';

const YES_OR_NO: readonly Choice<Answer>[] = [
  { key: 'Y', label: 'Yes', value: 'yes' },
  { key: 'N', label: 'No', value: 'no' },
];
const CUSTOM: Choice<Answer> = {
  key: 'C',
  label: 'CustomPrint',
  value: 'custom',
  help: 'Type a print command',
};

export function printMessages(
  context: ScreenContext,
  messages: readonly MessageRef[],
  what: string,
): Promise<boolean> {
  const { services } = context;
  const form = { isRaw: false, isDelimited: services.settings.feature('print-includes-from-line') };
  const between = services.settings.feature('print-formfeed-between-messages') ? FORM_FEED : '\n';
  return print(context, inFull(what), (signal) => messagesAsText(services, messages, form, between, signal));
}

/** `what` finishes the question: `Print address book using "lpr"?` */
export function printText(
  context: ScreenContext,
  what: string,
  text: (signal: AbortSignal) => Promise<string>,
): Promise<boolean> {
  return print(context, what, async function* (signal) {
    yield Buffer.from((await text(signal)).replace(/\n?$/, '\n'));
  });
}

async function print(
  context: ScreenContext,
  what: string,
  text: (signal: AbortSignal) => AsyncIterable<Buffer>,
): Promise<boolean> {
  const { ui } = context;
  const { environment } = context.services;
  const printer = await askPrinter(context, what);
  if (!printer) return calledOff(ui, 'Print');
  const { command, name } = printer;
  const said = await ui.busy<string | void>('Printing', (signal) =>
    command === null
      ? ui.outside(() => printAttached(environment, printer, text(signal)))
      : printByCommand(environment, printer, command, text(signal), signal),
  );
  ui.say(`Printed using "${name}"${said ? `: ${said}` : ''}`);
  return true;
}

async function askPrinter(
  { ui, services: { settings } }: ScreenContext,
  what: string,
): Promise<Printer | null> {
  const printers = configuredPrinters(settings);
  let [printer] = printers;
  const turn = (key: string, label: string, distance: number): Modifier => ({
    key,
    label: `${label} Printer`,
    help: `Use the ${distance < 0 ? 'previous' : 'next'} printer`,
    modify() {
      printer = printers.at((printers.indexOf(printer) + distance) % printers.length) ?? printer;
    },
  });
  const choices = [
    ...YES_OR_NO,
    ...(printers.length > 1 ? [turn('^P', 'Prev', -1), turn('^N', 'Next', 1)] : []),
    ...(settings.feature('print-offers-custom-cmd-prompt') ? [CUSTOM] : []),
  ];
  const answer = await choose(ui, () => `Print ${what} using "${printer.name}"?`, choices, 'yes');
  if (answer !== 'custom') return answer === 'yes' ? printer : null;
  const about = 'A command for your shell. It gets the text to print on its standard input.';
  const typed = (await askText(ui, { label: 'Enter custom command:', about }))?.trim();
  return typed ? parsePrinter(typed) : null;
}
