import type { FolderNames, NamedFolder } from '../services/folders/folder-names.js';
import { type CommandLine, usageError } from './command-line.js';

/** The folder that `-f` and `-c` name, or else the inbox. */
export function chosenFolder(commandLine: CommandLine, names: FolderNames): NamedFolder {
  const typed = commandLine.text('f');
  const collection = commandLine.count('c', 1);
  if (typed) return names.resolveArgument(typed, collection);
  if (collection !== undefined) throw usageError('-c needs -f');
  return names.inbox;
}
