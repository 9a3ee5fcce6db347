import type { Draft } from '../services/compose/draft.js';
import type { SendReport } from '../services/compose/sender.js';
import type { Services } from '../services/services.js';
import { collect } from '../system/collect.js';
import { errorMessage, explain, MailError } from '../system/errors.js';
import { decodeTextFile } from '../text/decode-file.js';
import { type CommandLine, usageError } from './command-line.js';
import { withGivenFiles, withGivenHeaders } from './given-draft.js';
import { complain, jsonLine, print } from './output.js';

export const SENDING_RUNNERS = { send: sendCommand };

async function sendCommand(commandLine: CommandLine, services: Services): Promise<void> {
  const isRaw = commandLine.has('raw');
  const clash = (['subject', 'attach'] as const).find((option) => commandLine.has(option));
  if (isRaw && clash) throw usageError(`-${clash} does not go with -raw, which sends the message as it is`);
  const bare = services.drafter.bare();
  let draft = withGivenHeaders(isRaw ? { ...bare, to: '', cc: '', bcc: '' } : bare, commandLine);
  if (!isRaw && draft.to + draft.cc + draft.bcc === '') throw usageError('-send needs an address');

  const input = await collect(process.stdin);
  let report: SendReport;
  try {
    if (isRaw) {
      report = await services.sender.sendRaw(input, draft);
    } else {
      const fcc = (await services.contacts.expand(draft.to).catch(() => null))?.fcc ?? draft.fcc;
      draft = { ...draft, fcc, text: decodeTextFile(input) };
      draft = await withGivenFiles(draft, commandLine, services);
      report = await services.sender.send(draft, false);
    }
  } catch (error) {
    throw await keepUnsent(isRaw ? input : draft, explain(error, 'Cannot send'), services);
  }

  for (const warning of report.warnings) complain(`The message was sent. ${warning}`);
  const { messageId, recipients, fcc } = report;
  if (commandLine.has('json')) await print(jsonLine({ messageId, recipients, fcc }));
}

/** Standard input cannot be read twice, so what came from it is kept. */
async function keepUnsent(
  message: Draft | Buffer,
  failure: MailError,
  { drafts }: Services,
): Promise<MailError> {
  const kept = await drafts
    .keepUnsent(message)
    .then((path) => `The message is kept in ${path}`, errorMessage);
  return new MailError(failure.code, `${failure.message.replace(/\.$/, '')}. ${kept}`, failure);
}
