import { chmodSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, vi } from 'vitest';
import { tunnelCommand } from '../../../src/services/folders/tunnel.js';
import type { DriverContext, TraceLine } from '../../../src/store/contract.js';
import { describeCommand } from '../../../src/store/imap/trace.js';
import { parseMailboxName } from '../../../src/store/mailbox-name.js';
import { isProcessAlive } from '../../../src/system/locks/process-alive.js';
import { lacks } from '../../support/peers.js';
import { tempDirectory } from '../../support/temp.js';
import { expectFailure, letter, letters, readSection, subjectsOf } from '../contract/harness.js';
import { passwordOf, storeAt, useDovecot } from './account.js';

/** As root, Dovecot refuses to write to a socket, which is what Node gives a child: hence the pipe. */
const DOVECOT = `export HOME="$here" USER=ann; /usr/lib/dovecot/imap -c "$here/dovecot.conf" | cat`;

/** An account behind a stand-in for ssh, which notes its arguments and id and then runs `script`. */
function tunnelled(script: string, context: Partial<DriverContext> = {}) {
  const here = tempDirectory();
  chmodSync(here, 0o777);
  // Dovecot will not touch mail as root.
  const owner = process.getuid!() === 0 ? 'mail_uid = nobody\nmail_gid = nogroup\n' : '';
  const settings = `ssl = no\nbase_dir = ${here}/run\nstats_writer_socket_path =\nmail_fsync = never\n`;
  writeFileSync(join(here, 'dovecot.conf'), `${settings}${owner}mail_location = maildir:${here}/Maildir\n`);
  const sshPath = join(here, 'my ssh');
  writeFileSync(sshPath, `#!/bin/sh\nhere='${here}'\necho "$$ $*" >> "$here/runs"\n${script}\n`, {
    mode: 0o755,
  });
  const log: string[] = [];
  const account = storeAt('localhost', {
    credentials: { get: () => Promise.reject(new Error('asked for a password')) },
    tunnel: tunnelCommand({ sshPath, sshCommand: '', defaultUser: 'ann' }),
    log: (line) => log.push(line.replace(sshPath, 'ssh')),
    ...context,
  });
  const runs = () => readFileSync(join(here, 'runs'), 'utf8').trim().split('\n');
  const ended = () =>
    vi.waitFor(() => expect(runs().filter((run) => isProcessAlive(parseInt(run)))).toEqual([]), 10_000);
  return { ...account, log, runs, ended };
}

describe('the tunnel command', () => {
  const commandFor = (server: string, sshCommand = '', sshPath = '/bin/ssh') =>
    tunnelCommand({ sshPath, sshCommand, defaultUser: 'ann' })?.(parseMailboxName(`{${server}}`).server!);

  it('fills in the path, host, user and service', () => {
    expect(commandFor('h', '', '')).toBeUndefined();
    expect(commandFor('h')).toEqual(['/bin/ssh', 'h', '-l', 'ann', 'exec', '/etc/rimapd']);
    expect(commandFor('h/user=bob', `%s -o "A b=1%%" %s -l %s 'doveadm exec '%s`, '')).toEqual([
      'ssh',
      '-o',
      'A b=1%',
      'h',
      '-l',
      'bob',
      'doveadm exec imap',
    ]);
  });

  it.each(['h:143', 'h:1143', 'h/ssl', 'h/tls', 'h/norsh', 'h/anonymous', 'h/pop3'])(
    'is not for {%s}',
    (server) => {
      expect(commandFor(server)).toBeNull();
    },
  );

  it.each(['-oX=y', 'h;x', 'h/user=-x', 'h/user="a b"', 'h/user=$x'])('refuses {%s}', (server) => {
    expect(() => commandFor(server)).toThrow(/Cannot give ssh the (host|user) name/);
  });

  it.each(['%s "x', '%s %s %s %s %s'])('refuses the setting %s', (command) => {
    expect(() => commandFor('h', command)).toThrow(/ssh-command/);
  });
});

it('the trace hides the arguments of LOGIN', () => {
  expect(describeCommand('1', 'LOGIN', ['ann', 'secret'])).toBe('1 LOGIN ...');
});

describe('a tunnel that fails', () => {
  it.each([
    [
      'echo "ann@h: Permission denied (publickey)." >&2; exit 255',
      'network',
      /through .*ssh: ann@h: Permission denied/,
    ],
    ['echo "This account is not available."; exit 1', 'network', /ssh: This account is not available/],
    ['exit 3', 'network', /status 3$/],
    ['trap "" TERM; while :; do sleep 1; done', 'timeout', /no answer in time/],
    ['echo "* OK [CAPABILITY IMAP4rev1] hello"; while read x; do :; done', 'auth', /asks for a password/],
    [
      'echo "* PREAUTH [CAPABILITY IMAP4rev1] hello"; while read x; do :; done',
      'timeout',
      /stopped answering/,
    ],
    [
      'echo "* PREAUTH [CAPABILITY IMAP4rev1] hello"; read x; echo "Broken pipe" >&2',
      'network',
      /lost: Broken pipe/,
    ],
  ] as const)('says why after: %s', async (script, code, message) => {
    const { store, name, ended } = tunnelled(script, code === 'timeout' ? { timeoutMs: 500 } : {});
    await expectFailure(store.status(name()), code, message);
    await ended();
  });

  it('names a program that is missing', async () => {
    const { store, name } = tunnelled('', { tunnel: () => [join(tempDirectory(), 'ssh')] });
    await expectFailure(store.status(name()), 'network', /ssh: it cannot be run: no such file/);
  });
});

describe.skipIf(lacks('dovecot-imapd'))('with Dovecot', () => {
  const dovecot = useDovecot({ tls: false });

  it('a tunnel needs no password, is made again when cut, and is ended on closing', async () => {
    const { store, name, runs, log, ended } = tunnelled(`echo Welcome; ${DOVECOT}`);
    const big = `Subject: big\r\n\r\n${'line\r\n'.repeat(200_000)}`;
    await store.append(name(), [letter('a'), { content: Buffer.from(big) }]);
    const folder = await store.open(name());
    expect(runs()).toEqual([expect.stringMatching(/^\d+ localhost -l ann exec \/etc\/rimapd$/)]);
    process.kill(-parseInt(runs()[0]), 'SIGKILL');
    expect(await subjectsOf(folder)).toEqual(['a', 'big']);
    expect(await readSection(folder, 2)).toBe(big);
    await store.close();
    await ended();
    const connecting = ['Connecting to localhost through ssh', 'Connected to localhost through ssh'];
    expect(log).toEqual([...connecting, 'The connection to localhost through ssh was lost', ...connecting]);
  });

  it('/norsh skips any tunnel', async () => {
    const tunnel = vi.fn(() => ['false']);
    const { store, name } = storeAt(`127.0.0.1:${dovecot().port}/norsh/user=a`, {
      credentials: passwordOf(dovecot()),
      tunnel,
    });
    await store.status(name());
    expect(tunnel).not.toHaveBeenCalled();
  });

  it('the trace has no password and nothing of a message', async () => {
    const lines: TraceLine[] = [];
    const server = `127.0.0.1:${dovecot().port}`;
    const { store, name } = storeAt(`${server}/user=b`, {
      credentials: passwordOf(dovecot()),
      trace: (line) => lines.push(line),
    });
    await store.append(name(), letters('confidential'));
    await store.append(name(), [{ content: Buffer.from('Content-Description: confidential\n\nx') }]);
    const folder = await store.open(name());
    await Promise.all([subjectsOf(folder), readSection(folder, 1), folder.structure(2)]);
    expect(lines).toContainEqual({
      server,
      direction: 'sent',
      text: expect.stringMatching(/APPEND "INBOX".* \{\d+\}$/),
    });
    expect(lines).toContainEqual({ server, direction: 'received', text: '* 2 EXISTS' });
    const secrets = ['confidential', dovecot().password, btoa(`\0b\0${dovecot().password}`)];
    expect(lines.filter(({ text }) => secrets.some((secret) => text.includes(secret)))).toEqual([]);
  });
});
