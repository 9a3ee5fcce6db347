import type { Settings } from '../../config/settings.js';
import { runCommand } from '../../system/child-process.js';
import { hasCode, MailError } from '../../system/errors.js';
import { decodeTextFile } from '../../text/decode-file.js';
import { oneLine } from '../../text/safe-text.js';
import type { Files } from '../files.js';

/** A program that hangs must not keep the composer from opening for good. */
const LONGEST_RUN_MS = 10_000;

/** With its line end, or empty. */
export async function readSignature(settings: Settings, files: Files): Promise<string> {
  const text = (
    settings.text('literal-signature') || (await fromFile(settings.text('signature-file'), files))
  ).trimEnd();
  if (text === '') return '';
  const needsDashes = settings.feature('enable-sigdashes') && !/^-- $/m.test(text);
  return `${needsDashes ? '-- \n' : ''}${text}\n`;
}

async function fromFile(name: string, files: Files): Promise<string> {
  if (name.endsWith('|')) return fromProgram(name.slice(0, -1).trim(), files);
  if (name === '') return '';
  return files.readText(name).catch((error: unknown) => {
    if (hasCode(error, 'not-found')) return '';
    throw error;
  });
}

/** As in Pine, a program in the home directory needs no path. */
async function fromProgram(line: string, files: Files): Promise<string> {
  const [, program = '', rest = ''] = /^(\S*)(.*)$/s.exec(line) ?? [];
  const command = (await files.exists(program))
    ? `'${files.resolve(program).replaceAll("'", "'\\''")}'${rest}`
    : line;
  const options = { isDetached: true, input: Buffer.alloc(0), signal: AbortSignal.timeout(LONGEST_RUN_MS) };
  const result = await runCommand(command, options).catch((error: unknown) => {
    if (!hasCode(error, 'cancelled')) throw error;
    throw new MailError('config', `The signature-file program "${line}" did not finish`);
  });
  if (result.status === 0) return decodeTextFile(result.stdout);
  const reason = oneLine(result.stderr) || `status ${result.status ?? result.signal}`;
  throw new MailError('config', `The signature-file program "${line}" failed: ${reason}`);
}
