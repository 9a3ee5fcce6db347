import { resolve } from 'node:path';
import type { Draft } from '../services/compose/draft.js';
import type { Services } from '../services/services.js';
import type { CommandLine } from './command-line.js';

/** Adds the recipients and subject from the command line to a draft. */
export function withGivenHeaders(draft: Draft, commandLine: CommandLine): Draft {
  // `pine ann, bo` is Pine's own way to write a list, so a word may bring its comma along.
  const field = (words: readonly string[], preset: string): string =>
    [...words.map((word) => word.replace(/^[\s,]+|[\s,]+$/g, '')), preset].filter(Boolean).join(', ');
  return {
    ...draft,
    to: field(commandLine.words, draft.to),
    cc: field(commandLine.all('cc'), draft.cc),
    bcc: field(commandLine.all('bcc'), draft.bcc),
    subject: commandLine.text('subject') ?? draft.subject,
  };
}

export async function withGivenFiles(
  draft: Draft,
  commandLine: CommandLine,
  { files }: Services,
): Promise<Draft> {
  const paths = commandLine.all('attach').map((file) => (file.startsWith('~/') ? file : resolve(file)));
  return { ...draft, attachments: await Promise.all(paths.map((path) => files.attachment(path))) };
}
