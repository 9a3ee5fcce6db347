import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync, renameSync, rmSync, utimesSync, writeFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { dirname, join } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { describe, expect, it } from 'vitest';
import type { LockMode } from '../../../src/system/locks/kernel-locks.js';
import { withLockedFile } from '../../../src/system/locks/locked-file.js';
import { lacks } from '../../support/peers.js';
import { tempDirectory } from '../../support/temp.js';
import { runPython } from './python.js';

const LOCK = `import fcntl, sys
file = open(sys.argv[1], 'r+')
getattr(fcntl, sys.argv[2])(file, getattr(fcntl, sys.argv[3]) | fcntl.LOCK_NB)
`;

function makeFile() {
  const path = join(tempDirectory(), 'file');
  writeFileSync(path, 'content');
  return path;
}

const read = (path: string, mode: LockMode, timeoutMs = 20, signal?: AbortSignal) =>
  withLockedFile(path, { mode, timeoutMs, signal }, (handle) => handle.readFile('utf8'));
const holding = <Result>(path: string, mode: LockMode, work: () => Result) =>
  withLockedFile(path, { mode, timeoutMs: 20_000 }, async () => work());
const deadProcessId = () => spawnSync('/bin/sh', ['-c', '']).pid;

describe.skipIf(lacks('python3')).each(['lockf', 'flock'])("against Python's %s", (call) => {
  const canLock = (path: string, how: string) =>
    spawnSync('/usr/bin/python3', ['-c', LOCK, path, call, how]).status === 0;

  it('keeps it out, even after the file is read another way, and then lets go', async () => {
    const path = makeFile();
    const tryBoth = () => [readFileSync(path, 'utf8'), canLock(path, 'LOCK_SH'), canLock(path, 'LOCK_EX')];
    expect(await holding(path, 'exclusive', tryBoth)).toEqual(['content', false, false]);
    expect(await holding(path, 'shared', tryBoth)).toEqual(['content', true, false]);
    expect(tryBoth()).toEqual(['content', true, true]);
  });

  it('waits for it until the deadline or ^C, holding nothing meanwhile', async () => {
    const path = makeFile();
    const holder = runPython(`${LOCK}print(flush=True)\ninput()`, path, call, 'LOCK_EX');
    await holder.ready;
    await expect(read(path, 'shared')).rejects.toMatchObject({ code: 'locked', temporary: true });
    await expect(read(path, 'exclusive', 60_000, AbortSignal.timeout(20))).rejects.toMatchObject({
      code: 'cancelled',
    });
    const waiting = read(path, 'exclusive', 60_000);
    expect(readdirSync(dirname(path))).toEqual(['file']);
    await holder.stop();
    expect(await waiting).toBe('content');
  });
});

describe('the dot-lock', () => {
  it('names a writer, is not made by a reader, and goes even when the work fails', async () => {
    const path = makeFile();
    const content = await holding(path, 'exclusive', () => readFileSync(`${path}.lock`, 'utf8'));
    expect(content).toBe(`${process.pid}:${hostname()}`);
    expect(await holding(path, 'shared', () => readdirSync(dirname(path)))).toEqual(['file']);
    await expect(holding(path, 'exclusive', () => Promise.reject(new Error('broke')))).rejects.toThrow(
      'broke',
    );
    expect(readdirSync(dirname(path))).toEqual(['file']);
  });

  it.each([
    ['is empty', () => ''],
    ['names a live process', () => `${process.pid}:${hostname()}`],
    ['names another host', () => `${deadProcessId()}:elsewhere.invalid`],
  ])('is honoured when it %s, until it is five minutes old', async (_, content) => {
    const path = makeFile();
    writeFileSync(`${path}.lock`, content());
    await expect(read(path, 'shared')).rejects.toThrow(`remove ${path}.lock`);
    await expect(read(path, 'exclusive')).rejects.toMatchObject({ code: 'locked' });
    const then = new Date(Date.now() - 301_000);
    utimesSync(`${path}.lock`, then, then);
    expect([await read(path, 'exclusive'), readdirSync(dirname(path))]).toEqual(['content', ['file']]);
  });

  it('is broken at once when its process is dead', async () => {
    const path = makeFile();
    writeFileSync(`${path}.lock`, `${deadProcessId()}:${hostname()}`);
    expect([await read(path, 'shared'), await read(path, 'exclusive')]).toEqual(['content', 'content']);
  });

  it("is left when it has become someone else's", async () => {
    const path = makeFile();
    await holding(path, 'exclusive', () => {
      writeFileSync(`${path}.theirs`, 'theirs');
      renameSync(`${path}.theirs`, `${path}.lock`);
    });
    expect(readFileSync(`${path}.lock`, 'utf8')).toBe('theirs');
  });
});

it('lets in one writer of this process at a time', async () => {
  const path = makeFile();
  let count = 0;
  const increment = async () => {
    const before = count;
    await setImmediate();
    count = before + 1;
  };
  await Promise.all(Array.from({ length: 20 }, () => holding(path, 'exclusive', increment)));
  expect(count).toBe(20);
});

it('fails for a file that was removed during the wait', async () => {
  const path = makeFile();
  const [waiting] = await holding(path, 'exclusive', () => {
    const attempt = read(path, 'exclusive', 60_000).catch((error) => error.code);
    rmSync(path);
    return [attempt];
  });
  expect(await waiting).toBe('ENOENT');
});
