import { chmodSync, lstatSync, readdirSync, statSync, symlinkSync } from 'node:fs';
import { describe, expect, it, vi } from 'vitest';
import { pipeCaptured } from '../../../src/services/actions/piping.js';
import { parsePrinter, printByCommand } from '../../../src/services/actions/printing.js';
import { Files } from '../../../src/services/files.js';
import { MailError } from '../../../src/system/errors.js';
import { Home } from '../../support/home.js';

const environment = { PATH: process.env.PATH };

async function* chunks(...texts: string[]) {
  for (const text of texts) yield Buffer.from(text);
}
async function* failing() {
  yield Buffer.from('half');
  throw new MailError('network', 'The line went dead');
}
async function* endless() {
  for (;;) yield Buffer.alloc(65_536, 'a');
}

describe('writing files', () => {
  it.each(['create', 'write', 'append'])('a failed %s leaves things as they were', async (manner) => {
    const home = new Home();
    home.write('out/old', 'old');
    const name = manner === 'create' ? 'out/new' : 'out/old';
    await expect(new Files(home.directory)[manner](name, failing())).rejects.toThrow('The line went dead');
    expect([readdirSync(home.path('out')), home.read('out/old')]).toEqual([['old'], 'old']);
  });

  it('creates nothing over a file, and overwrites through a link keeping the mode', async () => {
    const home = new Home();
    const files = new Files(home.directory);
    home.write('old', 'old');
    chmodSync(home.path('old'), 0o640);
    symlinkSync('old', home.path('link'));
    await expect(files.create('old', chunks('new'))).rejects.toThrow('it already exists');
    expect(home.read('old')).toBe('old');
    await files.write('link', chunks('new'));
    expect([home.read('old'), statSync(home.path('old')).mode & 0o777]).toEqual(['new', 0o640]);
    expect(lstatSync(home.path('link')).isSymbolicLink()).toBe(true);
  });
});

describe('piping', () => {
  it('is content with a command that stops reading, or never starts', async () => {
    expect(await pipeCaptured(environment, 'head -c 3 /dev/stdin', [endless()])).toEqual({
      output: 'aaa',
      failure: null,
    });
    expect(await pipeCaptured(environment, 'echo no >&2; exit 3', [endless(), chunks()])).toEqual({
      output: 'no\nno\n',
      failure: 'ended with status 3',
    });
  });

  it("uses the user's shell, and keeps only so much output", async () => {
    const home = new Home();
    home.write('shell', '#!/bin/sh\necho "$@"; head -c 9000000 /dev/zero | tr "\\0" a\n', 0o700);
    const { output } = await pipeCaptured({ ...environment, SHELL: home.path('shell') }, 'a b', [chunks()]);
    expect([output.slice(0, 8), output.length < 5_000_000]).toEqual(['-c a b\na', true]);
    expect(output.slice(-50)).toContain('too long to show');
  });

  it.each(['cancel', 'failure'])(
    'after a %s, the command is ended without seeing its input end',
    async (cause) => {
      const home = new Home();
      const stopper = new AbortController();
      async function* input() {
        yield Buffer.from('half');
        await vi.waitFor(() => expect(home.read('got')).toBe('half'), 20_000);
        if (cause === 'cancel') stopper.abort();
        yield* failing();
      }
      const command = `cd ${home.directory}; trap 'echo ended >outcome; exit' TERM; cat >got && echo whole >outcome`;
      const piping = pipeCaptured(environment, `exec 2>/dev/null; ${command}`, [input()], stopper.signal);
      await expect(piping).rejects.toThrow(cause === 'cancel' ? 'Cancelled' : 'The line went dead');
      await vi.waitFor(() => expect(home.read('outcome')).toBe('ended\n'), 20_000);
    },
  );
});

describe('printing', () => {
  it('sends the codes round text that is wrapped and has no controls of its own', async () => {
    const home = new Home();
    const printer = parsePrinter(String.raw`Matrix [\017\x41,\e\n] cat >${home.path('paper')}; echo job 7`);
    const text = chunks(`\x1b[4i\n${'word '.repeat(17)}end\n`, '\fnext\n');
    expect([printer.name, await printByCommand(environment, printer, printer.command, text)]).toEqual([
      'Matrix',
      'job 7',
    ]);
    expect(home.read('paper')).toBe(`\x0fA^[[4i\n${'word '.repeat(16).trim()}\nword end\n\fnext\n\x1b\n`);
  });

  it("takes a shell's test for part of the command, and says why nothing was printed", async () => {
    const printer = parsePrinter('[ -d / ] && echo out of paper && false');
    await expect(printByCommand(environment, printer, printer.command, chunks())).rejects.toThrow(
      'Not printed: out of paper',
    );
  });
});
