import { randomBytes } from 'node:crypto';
import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { syncDirectory } from '../../system/durable-write.js';
import { errorCode, MailError } from '../../system/errors.js';
import type { NewMessage } from '../contract.js';
import type { LocalPlace } from '../local/format.js';
import { moveFile } from '../local/move.js';
import { type Staged, withStaged } from '../local/staging.js';
import { HIGHEST_NUMBER, messagePath, numbersIn } from './layout.js';
import { Numbering } from './numbering.js';
import { SequenceFile } from './sequence-file.js';

/** A message gets its number by a link, which never replaces a file, and only once it is whole and synced. */
export async function deliver(
  place: LocalPlace,
  messages: Iterable<NewMessage> | AsyncIterable<NewMessage>,
  signal?: AbortSignal,
): Promise<number[]> {
  const keyFor = (): string => `.pinyon-${randomBytes(8).toString('hex')}`;
  return withStaged(messages, { folder: place.path, subdirectory: '.', keyFor, signal }, async (staged) =>
    staged.length === 0 ? [] : publish(place, staged, signal),
  );
}

function publish(place: LocalPlace, staged: readonly Staged[], signal?: AbortSignal): Promise<number[]> {
  const numbering = new Numbering(place);
  return new SequenceFile(place).edit(signal, async (sequences, save) => {
    const given = new Map<number, readonly string[]>();
    let next = Math.max(await numbering.firstUnused(), ((await numbersIn(place.path)).at(-1) ?? 0) + 1);
    try {
      for (const { key, flags } of staged) {
        const number = await takeNumber(place, key, next);
        given.set(number, flags);
        next = number + 1;
      }
      await syncDirectory(place.path);
      await save(sequences.without(Array.from(given.keys())).withFlags(given));
    } catch (error) {
      for (const number of given.keys()) await rm(messagePath(place.path, number), { force: true });
      throw error;
    }
    // The mail is stored by now, so nothing here may fail or be cancelled: the caller would store it again.
    await numbering.survey(undefined).catch(() => undefined);
    return Array.from(given.keys());
  });
}

/** Delivery agents take numbers without any lock, so the one that looked free may not be. */
async function takeNumber(place: LocalPlace, key: string, first: number): Promise<number> {
  for (let number = first; number <= HIGHEST_NUMBER; number++) {
    try {
      await moveFile(join(place.path, key), messagePath(place.path, number));
      return number;
    } catch (error) {
      if (errorCode(error) !== 'EEXIST') throw error;
    }
  }
  throw new MailError(
    'limit',
    `Cannot save to ${place.name.text}: its message numbers are used up; run folder -pack`,
  );
}
