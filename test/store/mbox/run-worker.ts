import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { build } from 'esbuild';
import { afterAll, beforeAll } from 'vitest';
import type { Box } from './boxes.js';
import type { Job } from './job.js';

/** Runs jobs in a process of their own. Without libraries it cannot find koffi. */
export function useWorker({ libraries = true } = {}) {
  const directory = mkdtempSync(join(tmpdir(), 'pinyon-worker-'));
  const outfile = join(directory, 'worker.mjs');
  const librariesFrom = libraries ? import.meta.url : pathToFileURL(outfile).href;
  beforeAll(async () => {
    await build({
      entryPoints: [join(import.meta.dirname, 'worker.ts')],
      outfile,
      bundle: true,
      platform: 'node',
      format: 'esm',
      packages: 'external',
      define: { 'import.meta.url': JSON.stringify(librariesFrom) },
    });
  });
  afterAll(() => rmSync(directory, { recursive: true, force: true }));

  return async ({ path, state }: Pick<Box, 'path' | 'state'>, job: Partial<Job>, shellPrefix = '') => {
    const command = [process.execPath, outfile, JSON.stringify({ path, state, ...job })];
    const child = spawn('/bin/sh', ['-c', `${shellPrefix} exec "$@"`, 'sh', ...command], { env: {} });
    let output = '';
    for (const stream of [child.stdout, child.stderr]) stream.on('data', (chunk) => (output += chunk));
    const [, signal] = await once(child, 'close');
    return { outcome: output, spoilt: signal === 'SIGKILL' };
  };
}
