// Runs before each test file, so that no test can reach the mail or settings of whoever runs it.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll } from 'vitest';

const home = mkdtempSync(join(tmpdir(), 'pinyon-home-'));
process.env.HOME = home;
process.env.MAIL = join(home, 'system-mailbox');
for (const name of ['XDG_CACHE_HOME', 'XDG_STATE_HOME', 'PINERC', 'PINECONF', 'PINERCEX']) {
  delete process.env[name];
}
afterAll(() => rmSync(home, { recursive: true, force: true }));
