import type { Stats } from 'node:fs';
import { rename, rm, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { crlfSize, wireToLf } from '../../message/line-ends.js';
import { syncDirectory } from '../../system/durable-write.js';
import { throwIfCancelled } from '../../system/errors.js';
import type { NewMessage } from '../contract.js';
import type { LocalPlace } from '../local/format.js';
import { fileInCur, uniqueName } from './file-name.js';
import { provideLetters } from './keywords.js';
import { makeSubdirectories, writeTemporary } from './layout.js';
import { Scanner } from './scanner.js';

/** Waiting for the disk is most of the cost, and one wait serves several files. */
const PARALLEL_WRITES = 8;

interface Staged {
  readonly key: string;
  readonly flags: readonly string[];
}

/** No message appears in the folder until all are safely in `tmp`. */
export async function deliver(
  place: LocalPlace,
  messages: Iterable<NewMessage> | AsyncIterable<NewMessage>,
  signal?: AbortSignal,
): Promise<(number | null)[]> {
  const folder = place.path;
  await makeSubdirectories(folder);
  const owner = await stat(folder);
  const staged: Staged[] = [];
  const writes: Promise<void>[] = [];
  try {
    for await (const message of messages) {
      throwIfCancelled(signal);
      const { key, written } = stage(folder, message, owner);
      staged.push({ key, flags: message.flags ?? [] });
      writes.push(written);
      if (writes.length >= PARALLEL_WRITES) await writes.shift();
    }
    await Promise.all(writes);
    throwIfCancelled(signal);
    await publish(place, staged, signal);
  } catch (error) {
    await Promise.allSettled(writes);
    for (const { key } of staged) await rm(join(folder, 'tmp', key), { force: true });
    throw error;
  }
  return staged.length === 0 ? [] : uidsOf(place, staged);
}

function stage(folder: string, message: NewMessage, owner: Stats): { key: string; written: Promise<void> } {
  const content = message.wireLineEnds ? wireToLf(message.content) : message.content;
  const key = `${uniqueName()},S=${content.length},W=${crlfSize(content)}`;
  const written = writeTemporary(join(folder, 'tmp', key), content, owner, message.received ?? new Date());
  // Its failure is met when its turn comes to be awaited, and must not count as unhandled before that.
  written.catch(() => undefined);
  return { key, written };
}

async function publish(place: LocalPlace, staged: readonly Staged[], signal?: AbortSignal): Promise<void> {
  const table = await provideLetters(
    place,
    Array.from(new Set(staged.flatMap(({ flags }) => flags))),
    signal,
  );
  const directories = new Set<string>();
  for (const { key, flags } of staged) {
    const letters = table.lettersFor(flags);
    await rename(
      join(place.path, 'tmp', key),
      join(place.path, letters ? fileInCur(key, letters) : `new/${key}`),
    );
    directories.add(letters ? 'cur' : 'new');
  }
  for (const directory of directories) await syncDirectory(join(place.path, directory));
}

/** The mail is stored by now, so nothing here may fail or be cancelled: the caller would store it again. */
async function uidsOf(place: LocalPlace, staged: readonly Staged[]): Promise<(number | null)[]> {
  const uids = new Map<string, number | null>(staged.map(({ key }) => [key, null]));
  const snapshot = await new Scanner(place, true).scan(undefined).catch(() => null);
  snapshot?.keys.forEach((key, index) => {
    if (uids.has(key)) uids.set(key, snapshot.uids[index] ?? null);
  });
  return Array.from(uids.values());
}
