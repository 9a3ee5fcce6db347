// What ~/.mh_profile says about where folders are and how their sequences are named: see mh-profile(5).
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { explain } from '../../system/errors.js';
import { resolveFromHome } from '../../system/user-directories.js';
import { decodeTextFile } from '../../text/decode-file.js';
import { isMissing } from '../local/files.js';

export const USUAL_SEQUENCE_FILE = '.mh_sequences';

export interface Profile {
  /** Absolute. */
  readonly mailDirectory: string;
  readonly inbox: string;
  readonly sequenceFile: string;
  /** Never empty. */
  readonly unseenSequences: readonly string[];
  /** These record the last nmh command, and say nothing about a message. */
  readonly previousSequences: readonly string[];
}

export function readProfile(home: string): Profile {
  const entries = new Map<string, string>();
  const text = readText(join(home, '.mh_profile')).replace(/\n[ \t]+/g, ' ');
  for (const [, name = '', value = ''] of text.matchAll(/^([^:\s]+)[ \t]*:(.*)$/gm)) {
    if (!entries.has(name.toLowerCase())) entries.set(name.toLowerCase(), value.trim());
  }
  const words = (name: string): string[] | null => entries.get(name)?.match(/\S+/g) ?? null;
  return {
    mailDirectory: resolveFromHome(entries.get('path') || 'Mail', home),
    inbox: entries.get('inbox')?.replace(/^\+/, '') || 'inbox',
    sequenceFile: entries.get('mh-sequences') || USUAL_SEQUENCE_FILE,
    unseenSequences: words('unseen-sequence') ?? ['unseen'],
    previousSequences: words('previous-sequence') ?? [],
  };
}

function readText(path: string): string {
  try {
    return decodeTextFile(readFileSync(path));
  } catch (error) {
    if (isMissing(error)) return '';
    throw explain(error, `Cannot read ${path}`);
  }
}
