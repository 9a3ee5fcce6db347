import { inTurn } from '../../services/actions/in-turn.js';
import { lastAnswers } from '../../services/actions/last-answers.js';
import { messagesAsText } from '../../services/actions/message-text.js';
import { pipeCaptured, pipeInTerminal, type PipeOptions } from '../../services/actions/piping.js';
import type { MessageRef } from '../../store/message-ref.js';
import type { ScreenContext } from '../context.js';
import { askText, type TextPrompt } from '../prompts/ask-text.js';
import type { Command } from '../shell/command.js';
import { showOutput } from './command-output.js';
import { calledOff, inFull } from './wording.js';

type Option = keyof PipeOptions;

interface Switch {
  readonly key: string;
  /** What the key offers when the option is off, and when it is on. */
  readonly labels: readonly [string, string];
  readonly help: string;
}

const SWITCHES: Readonly<Record<Option, Switch>> = {
  isRaw: {
    key: '^W',
    labels: ['Raw Text', 'Shown Text'],
    help: 'Switch between text in UTF-8 and the bytes as they were sent',
  },
  isCaptured: {
    key: '^Y',
    labels: ['Capture', 'Free Output'],
    help: 'Switch between paging the output and giving the command the terminal',
  },
  isDelimited: {
    key: '^R',
    labels: ['Delimiter', 'No Delimiter'],
    help: 'Start each message with a "From " line, as in an mbox, or not',
  },
  isOneEach: {
    key: '^T',
    labels: ['Pipe Each', 'Same Pipe'],
    help: 'Switch between one run of the command for all the messages and one for each',
  },
};

const USUAL_OPTIONS: PipeOptions = { isRaw: false, isCaptured: true, isDelimited: false, isOneEach: false };

interface PipeRequest {
  readonly command: string;
  readonly options: PipeOptions;
}

export async function pipeMessages(
  context: ScreenContext,
  messages: readonly MessageRef[],
  what: string,
): Promise<boolean> {
  const offered: Option[] = ['isRaw', 'isCaptured', 'isDelimited'];
  const request = await askCommand(
    context,
    inFull(what).toLowerCase(),
    messages.length > 1 ? [...offered, 'isOneEach'] : offered,
  );
  if (!request) return calledOff(context.ui, 'Pipe command');
  const { options } = request;
  const groups = options.isOneEach ? messages.map((message) => [message]) : [messages];
  return run(context, request, (signal) =>
    groups.map((group) =>
      messagesAsText(context.services, group, options, options.isDelimited ? '\n' : '', signal),
    ),
  );
}

type Content = (signal: AbortSignal) => AsyncIterable<Buffer>;

/** For what is not a message, such as an attachment. If it has a `text`, that goes unless ^W is pressed. */
export async function pipeContent(
  context: ScreenContext,
  what: string,
  raw: Content,
  text: Content | null,
): Promise<boolean> {
  const request = await askCommand(context, what, text ? ['isRaw', 'isCaptured'] : ['isCaptured']);
  const content = text && !request?.options.isRaw ? text : raw;
  return request
    ? run(context, request, (signal) => [content(signal)])
    : calledOff(context.ui, 'Pipe command');
}

/** As in Pine, the last command and its options are offered again. */
async function askCommand(
  { ui, services }: ScreenContext,
  what: string,
  offered: readonly Option[],
): Promise<PipeRequest | null> {
  const last = lastAnswers(services);
  const options: Record<Option, boolean> = { ...USUAL_OPTIONS };
  for (const option of offered) options[option] = (last.pipeOptions ?? USUAL_OPTIONS)[option];
  const commands = offered.map((option): Command<TextPrompt> => {
    const { key, labels, help } = SWITCHES[option];
    return {
      name: option,
      keys: [key],
      label: () => labels[options[option] ? 1 : 0],
      help,
      run() {
        options[option] = !options[option];
      },
    };
  });
  const answer = await askText(ui, {
    label: () => pipeQuestion(what, options),
    about: 'A command for your shell. It gets the text on its standard input.',
    initial: last.pipeCommand,
    commands: [null, ...commands],
  });
  const command = answer?.trim();
  if (!command) return null;
  last.pipeCommand = command;
  last.pipeOptions = options;
  return { command, options };
}

function pipeQuestion(what: string, { isRaw, isCaptured, isDelimited, isOneEach }: PipeOptions): string {
  const notes = [!isCaptured && 'uncaptured', isDelimited && 'delimited', isOneEach && 'new pipe'].filter(
    Boolean,
  );
  const piped = isRaw ? what.replace(/^(?:[\d,]+ )?/, '$&RAW ') : what;
  return `Pipe ${piped} to ${notes.length > 0 ? `(${notes.join(',')}) ` : ''}:`;
}

async function run(
  context: ScreenContext,
  { command, options }: PipeRequest,
  inputs: (signal: AbortSignal) => AsyncIterable<Buffer>[],
): Promise<true> {
  const { ui } = context;
  const { environment } = context.services;
  const { output, failure } = await ui.busy('Piping', (signal) =>
    options.isCaptured
      ? pipeCaptured(environment, command, inTurn(inputs(signal), signal), signal)
      : ui.outside(() => pipeInTerminal(environment, command, inputs(signal))),
  );
  if (failure !== null) ui.alert(`The command ${failure}`);
  else if (output === '') ui.say(`Pipe command completed${options.isCaptured ? ' with no output' : ''}`);
  if (output !== '') await showOutput(context, output);
  return true;
}
