import { randomBytes } from 'node:crypto';
import { existsSync } from 'node:fs';
import { mkdir, rm } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { PRIVATE_DIRECTORY, replaceFile, syncDirectory } from '../system/durable-write.js';
import { errorCode, explain, MailError, throwIfCancelled } from '../system/errors.js';
import type { Submission } from './contract.js';
import { UnknownOutcomeError } from './unknown-outcome.js';

const FORMAT_VERSION = 1;

/** Leaves a message in wire form for another program to send: see docs/spool.md. */
export async function writeToSpool(
  directory: string,
  submission: Submission,
  signal?: AbortSignal,
): Promise<void> {
  const created = new Date();
  const name = `${created.toISOString().replace(/[-:.]/g, '')}-${randomBytes(8).toString('hex')}`;
  const messagePath = join(directory, `${name}.msg`);
  const controlPath = join(directory, `${name}.ctl`);
  try {
    await ensureDirectory(directory);
    await replaceFile(messagePath, submission.message);
    throwIfCancelled(signal);
    await replaceFile(controlPath, controlText(submission, `${name}.msg`, created));
  } catch (error) {
    const failure = explain(error, `Cannot write to the spool ${directory}`);
    // Only the last sync failed, and the reader may have seen the message already.
    if (existsSync(controlPath)) throw new UnknownOutcomeError('io', failure.message, error);
    if (existsSync(messagePath)) await rm(messagePath, { force: true });
    throw failure;
  }
}

/** Makes the last level only: a missing parent is a typing error or a disk that is not mounted. */
async function ensureDirectory(directory: string): Promise<void> {
  try {
    await mkdir(directory, PRIVATE_DIRECTORY);
    await syncDirectory(dirname(directory));
  } catch (error) {
    if (errorCode(error) === 'EEXIST') return;
    if (errorCode(error) !== 'ENOENT') throw error;
    throw new MailError(
      'not-found',
      `Cannot create the spool ${directory}: ${dirname(directory)} does not exist`,
    );
  }
}

function controlText({ envelope, message }: Submission, messageFile: string, created: Date): string {
  return [
    `Version: ${FORMAT_VERSION}`,
    `Message-File: ${messageFile}`,
    `Sender: ${envelope.sender}`,
    ...envelope.recipients.map((recipient) => `Recipient: ${recipient}`),
    `Size: ${message.length}`,
    `Created: ${created.toISOString()}\n`,
  ].join('\n');
}
