import type { Services } from '../services/services.js';
import type { CommandLine } from './command-line.js';
import { listCommand } from './list-command.js';
import type { Mode } from './option-table.js';
import { sendCommand } from './send-command.js';
import { showCommand } from './show-command.js';
import { canAsk, terminalLogin } from './terminal-questions.js';

type CommandMode = Exclude<Mode, 'screens'>;

const RUNNERS: Readonly<
  Record<CommandMode, (commandLine: CommandLine, services: Services) => Promise<void>>
> = {
  list: listCommand,
  show: showCommand,
  send: sendCommand,
};

export async function runCommand(
  mode: CommandMode,
  commandLine: CommandLine,
  services: Services,
): Promise<void> {
  if (canAsk()) services.passwords.prompter = terminalLogin;
  await RUNNERS[mode](commandLine, services);
}
