// The commands that list folders and look after them.
import { type Collection, INBOX, isSameFolder, type NamedFolder } from '../services/folders/folder-names.js';
import type { Services } from '../services/services.js';
import { search } from '../store/query/search.js';
import { withFolder } from '../store/with-folder.js';
import { MailError } from '../system/errors.js';
import { counted } from '../text/plural.js';
import { oneLine, safeText } from '../text/safe-text.js';
import { chosenFolder } from './chosen-folder.js';
import { type CommandLine, usageError } from './command-line.js';
import { complain, jsonLine, print } from './output.js';

export async function foldersCommand(commandLine: CommandLine, services: Services): Promise<void> {
  const { filing, folderNames } = services;
  const { collection, pattern } = placeToList(commandLine, services);
  const subscribedOnly = commandLine.has('subscribed');
  const found = await filing.find(collection, pattern, { subscribedOnly });
  const { inbox } = folderNames;
  const asksForAll =
    commandLine.words.length === 0 && !subscribedOnly && collection === folderNames.collections[0];
  if (
    asksForAll &&
    !found.some(({ folder }) => folder.label === INBOX || isSameFolder(folder.name, inbox.name))
  ) {
    found.unshift({ folder: inbox, path: inbox.name.path, delimiter: null, attributes: [] });
  }

  const text = commandLine.text('containing');
  for (const { folder, delimiter, attributes } of found) {
    const isDirectory = attributes.includes('\\Noselect');
    if (text !== undefined && (isDirectory || !(await contains(folder, text, services)))) continue;
    const json = { name: folder.label, fullName: folder.name.text, delimiter, attributes };
    const mark = attributes.includes('\\NonExistent') ? ' (missing)' : isDirectory && delimiter;
    const line = `${safeText(oneLine(folder.label))}${mark || ''}\n`;
    await print(commandLine.has('json') ? jsonLine(json) : line);
  }
}

export async function statusCommand(
  commandLine: CommandLine,
  { folderNames, stores }: Services,
): Promise<void> {
  const { name } = chosenFolder(commandLine, folderNames);
  const { messages, unseen, recent, uidNext, uidValidity } = await stores.of(name).status(name);
  const counts = { messages, unseen, recent, uidNext, uidValidity };
  const lines = Object.entries(counts).map(([field, count]) => `${field.padEnd(12)}${count}\n`);
  await print(commandLine.has('json') ? jsonLine(counts) : lines.join(''));
}

export async function createCommand(commandLine: CommandLine, services: Services): Promise<void> {
  const typed = commandLine.text('create') ?? '';
  const folder = named(typed.replace(/(?<=.)\/+$/, ''), commandLine, services);
  await services.stores.of(folder.name).create(folder.name, { directory: typed.endsWith('/') });
  await reportDone(commandLine, folder);
}

export async function renameCommand(commandLine: CommandLine, services: Services): Promise<void> {
  const [from = '', to = ''] = commandLine.all('rename');
  const folder = named(to, commandLine, services);
  await services.filing.rename(named(from, commandLine, services).name, folder.name);
  await reportDone(commandLine, folder);
}

export async function removeCommand(commandLine: CommandLine, services: Services): Promise<void> {
  const folder = named(commandLine.text('remove') ?? '', commandLine, services);
  const { name, label } = folder;
  if (!commandLine.has('force')) {
    const { messages, damage } = await services.filing.holdings(name);
    const holds = messages > 0 ? `it has ${counted(messages, 'message')}` : damage;
    if (holds)
      throw new MailError('refused', `${label} was not removed: ${holds}. Add -force to remove it anyway`);
  }
  await services.stores.of(name).remove(name);
  await reportDone(commandLine, folder);
}

export async function subscribeCommand(commandLine: CommandLine, services: Services): Promise<void> {
  const subscribes = commandLine.has('subscribe');
  const folder = named(
    commandLine.text(subscribes ? 'subscribe' : 'unsubscribe') ?? '',
    commandLine,
    services,
  );
  await services.stores.of(folder.name).setSubscribed(folder.name, subscribes);
  await reportDone(commandLine, folder);
}

function named(typed: string, commandLine: CommandLine, { folderNames }: Services): NamedFolder {
  if (typed === '') throw usageError(`-${commandLine.mode} needs the name of a folder`);
  return folderNames.resolveArgument(typed, commandLine.count('c', 1));
}

async function reportDone(commandLine: CommandLine, { label, name }: NamedFolder): Promise<void> {
  if (commandLine.has('json')) await print(jsonLine({ name: label, fullName: name.text }));
}

/** A pattern is within the collection, unless it is a full name or `-f` names a server or directory to look in. */
function placeToList(
  commandLine: CommandLine,
  services: Services,
): { collection: Collection; pattern: string } {
  const [typed = '*'] = commandLine.words;
  const within = (prefix: string, pattern: string): ReturnType<typeof placeToList> => ({
    collection: { label: prefix, prefix, suffix: '' },
    pattern: pattern || '*',
  });
  const serverOf = (fullName: string): string => /^\{.*?\}/.exec(fullName)?.[0] ?? '';
  if (typed.startsWith('{')) return within(serverOf(typed), typed.slice(serverOf(typed).length));
  if (/^(?:[/~#]|\.\.?\/)/.test(typed)) {
    const start = /^[^*%]*[/]|^#news\./.exec(typed)?.[0] ?? '';
    return within(start.startsWith('.') ? `${process.cwd()}/${start}` : start, typed.slice(start.length));
  }
  if (commandLine.text('f')) {
    const { text, server } = chosenFolder(commandLine, services.folderNames).name;
    return within(server ? serverOf(text) : `${text}/`, typed);
  }
  const number = commandLine.count('c', 1) ?? 1;
  const collection = services.folderNames.collections[number - 1];
  if (!collection) throw usageError(`There is no collection ${number}`);
  return { collection, pattern: typed };
}

/** One folder that cannot be read does not hide the others. */
async function contains({ name }: NamedFolder, text: string, { stores }: Services): Promise<boolean> {
  try {
    const found = await withFolder(stores, name, { readOnly: true }, (folder) =>
      search(folder, { type: 'text', text }),
    );
    return found.length > 0;
  } catch (error) {
    if (!(error instanceof MailError) || error.temporary) throw error;
    complain(error.message);
    return false;
  }
}
