import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import type { Draft } from '../services/compose/draft.js';
import type { Opening } from '../services/opening.js';
import type { Services } from '../services/services.js';
import { readPagedFile } from '../services/viewing/text-file.js';
import { collect } from '../system/collect.js';
import { decodeTextFile } from '../text/decode-file.js';
import { chosenFolder } from './chosen-folder.js';
import { type CommandLine, usageError } from './command-line.js';
import { withGivenFiles, withGivenHeaders } from './given-draft.js';

const READING_OPTIONS = ['f', 'c', 'i', 'n', 'o', 'sort'] as const;
const WRITING_OPTIONS = ['attach', 'subject', 'cc', 'bcc'] as const;

export async function screenStart(commandLine: CommandLine, services: Services): Promise<Opening> {
  const file = commandLine.text('F');
  if (file !== undefined) return openingFile(file, commandLine);
  const draft = await openingDraft(commandLine, services);
  if (draft) return { draft };
  const folder = chosenFolder(commandLine, services.folderNames);
  const isRequired = Boolean(commandLine.text('f'));
  const messageNumber = commandLine.count('n', 1);
  const { server, path } = folder.name;
  const isNewcomer = !isRequired && !services.settings.pinercExists && server === null && !existsSync(path);
  return {
    folder,
    isRequired,
    readOnly: commandLine.has('o'),
    inIndex: commandLine.has('i') || messageNumber !== undefined,
    messageNumber,
    newcomerSample: isNewcomer ? fileURLToPath(new URL('../pinerc.example', import.meta.url)) : null,
  };
}

async function openingFile(name: string, commandLine: CommandLine): Promise<Opening> {
  const other = [...READING_OPTIONS, ...WRITING_OPTIONS].find((option) => commandLine.has(option));
  if (other) throw usageError(`-${other} does not go with -F`);
  if (commandLine.words.length > 0) throw usageError(`Unexpected "${commandLine.words[0]}" with -F`);
  return { file: { name, text: await readPagedFile(name) } };
}

/** The draft that the command line asks the composer to open with, if it asks for one. */
async function openingDraft(commandLine: CommandLine, services: Services): Promise<Draft | null> {
  const asksToCompose = WRITING_OPTIONS.some((option) => commandLine.has(option));
  if (commandLine.words.length === 0 && !asksToCompose) return null;
  const reading = READING_OPTIONS.find((option) => commandLine.has(option));
  if (reading) throw usageError(`-${reading} is for reading mail, and does not go with a message to write`);

  const fresh = withGivenHeaders(await services.drafter.fresh(), commandLine);
  const draft = await withGivenFiles(fresh, commandLine, services);
  const piped = process.stdin.isTTY ? '' : decodeTextFile(await collect(process.stdin));
  return { ...draft, text: piped + draft.text };
}
