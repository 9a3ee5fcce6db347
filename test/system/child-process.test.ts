import { describe, expect, it } from 'vitest';
import { runCommand } from '../../src/system/child-process.js';

describe('running a command', () => {
  it('passes bytes through, and words past the shell', async () => {
    const input = Buffer.alloc(1_000_000, 0xe9);
    expect((await runCommand('cat', { input })).stdout.equals(input)).toBe(true);
    expect((await runCommand(['echo', '$HOME; x'])).stdout.toString()).toBe('$HOME; x\n');
  });

  it('tells how it ended, even if it read no input', async () => {
    const input = Buffer.alloc(1_000_000);
    expect(await runCommand('echo no >&2; exit 4', { input })).toMatchObject({ status: 4, stderr: 'no\n' });
    expect(await runCommand('kill $$')).toMatchObject({ status: null, signal: 'SIGTERM' });
  });

  it('does not wait for a daemon that holds its output open', async () => {
    const { stdout } = await runCommand('sleep 600 & echo $!');
    expect(process.kill(Number(stdout.toString()))).toBe(true);
  });

  it('names a program that is missing', async () => {
    await expect(runCommand(['/no/such'])).rejects.toThrow('Cannot run /no/such: no such file or directory');
  });
});
