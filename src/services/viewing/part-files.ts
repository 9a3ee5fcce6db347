import { stat } from 'node:fs/promises';
import { extname, join } from 'node:path';
import { isTnef } from '../../message/inner-message.js';
import { isEnclosedMessage } from '../../message/render/part-choice.js';
import type { ListedPart } from '../../message/render/part-list.js';
import { explain, MailError } from '../../system/errors.js';
import type { MimeTypes } from '../../system/mailcap/mime-types.js';
import { type Files, harmlessFilename } from '../files.js';
import type { Services } from '../services.js';
import { type Attachment, partContent } from './part-content.js';
import { mimeTypes } from './part-viewers.js';

/** File systems allow 255, and a number may have to be added. */
const MAX_NAME_BYTES = 240;
/** Longer than this, what follows the last dot is part of the name. */
const MAX_EXTENSION_LENGTH = 10;

/** The sender's name for the part, made harmless, or a name for one that has none. */
export function fileNameFor({ part, number }: ListedPart, types: MimeTypes): string {
  const given = harmlessFilename(part.filename).trim();
  if (given === '')
    return `part-${number}${isEnclosedMessage(part) ? '.eml' : types.extensionOf(part.type, '')}`;
  const [stem, extension] = splitName(given);
  const room = new Uint8Array(MAX_NAME_BYTES - Buffer.byteLength(extension));
  return stem.slice(0, new TextEncoder().encodeInto(stem, room).read) + extension;
}

/** What was attached. A winmail.dat stands for the files in it; an enclosed message is one file. */
export function attachedFiles(parts: readonly ListedPart[]): ListedPart[] {
  return parts.flatMap((listed) => {
    if (isTnef(listed.part) && listed.contents.length > 0) return attachedFiles(listed.contents);
    return listed.attachment ? [listed] : [];
  });
}

/** Saves each part in the directory, under a name that nothing there has. Gives the names. */
export async function saveAllParts(
  services: Services,
  attachments: readonly Attachment[],
  typedDirectory: string,
  signal: AbortSignal,
): Promise<string[]> {
  const { files } = services;
  const directory = files.resolve(typedDirectory);
  const stats = await stat(directory).catch((error: unknown) => {
    throw explain(error, `Cannot save in ${directory}`);
  });
  if (!stats.isDirectory())
    throw new MailError('usage', `Cannot save in ${directory}: it is not a directory`);
  const types = await mimeTypes(services);
  const names: string[] = [];
  for (const attachment of attachments) {
    const name = await unusedName(files, directory, fileNameFor(attachment, types));
    await files.create(join(directory, name), partContent(attachment, signal), signal);
    names.push(name);
  }
  return names;
}

/** What to offer for a save in the home directory. It names no file there, so accepting it changes none. */
export async function suggestedName(services: Services, listed: ListedPart): Promise<string> {
  return unusedName(
    services.files,
    services.directories.home,
    fileNameFor(listed, await mimeTypes(services)),
  );
}

async function unusedName(files: Files, directory: string, wanted: string): Promise<string> {
  const [stem, extension] = splitName(wanted);
  let name = wanted;
  for (let count = 2; await files.exists(join(directory, name)); count++)
    name = `${stem}-${count}${extension}`;
  return name;
}

function splitName(name: string): [stem: string, extension: string] {
  const extension = extname(name).length > MAX_EXTENSION_LENGTH ? '' : extname(name);
  return [name.slice(0, name.length - extension.length), extension];
}
