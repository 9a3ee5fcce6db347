import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, vi } from 'vitest';
import { Delivery } from '../../src/send/delivery.js';
import { runSystemSendmail } from '../../src/send/sendmail/sendmail.js';
import { UnknownOutcomeError } from '../../src/send/unknown-outcome.js';
import { startSmtp } from '../support/smtp.js';
import { tempDirectory } from '../support/temp.js';
import { failureOf, RECIPIENTS, send, SENT } from './support.js';

const ENVELOPE = ['-f', 'ann@example.org', '--', ...RECIPIENTS];

function program(script = `printf '%s\\n' "$@" >"$0.arguments"; cat >"$0.input"`, name = 'mailer') {
  const path = join(tempDirectory(), name);
  writeFileSync(path, `#!/bin/sh\n${script}\n`, { mode: 0o755 });
  return {
    path,
    arguments: () => readFileSync(`${path}.arguments`, 'utf8').trimEnd().split('\n'),
    input: () => readFileSync(`${path}.input`, 'utf8'),
  };
}

describe('sendmail-path', () => {
  it.each([
    ['CMD', ['-oi', ...ENVELOPE]],
    ['CMD -oi -t', ['-oi', ...ENVELOPE]],
    ['CMD -t -oem -oi', ['-oem', '-oi', ...ENVELOPE]],
    ['CMD -ti', ['-i', '-oi', ...ENVELOPE]],
    ['CMD --read-recipients -a "my work" --', ['-a', 'my work', '-oi', ...ENVELOPE]],
    ['CMD -t -f bounces@example.org', ['-f', 'bounces@example.org', '-oi', '--', ...RECIPIENTS]],
    ['cat | LANG=C CMD -t 2>&1 | cat', ['-oi', ...ENVELOPE]],
    ['true && "CMD";', ['-oi', ...ENVELOPE]],
  ])('%s gets the envelope as arguments, and the message in LF without Bcc', async (line, expected) => {
    const mailer = program();
    await send({ sendmailPath: line.replace('CMD', mailer.path) });
    expect(mailer.arguments()).toEqual(expected);
    expect(mailer.input()).toBe(SENT.replaceAll('\r\n', '\n'));
  });

  const odd = ['-oQ@example.com', "o'hara&$HOME`id`*@example.com", '"two words"@example.com'];

  it('passes odd addresses as they are, after --', async () => {
    const mailer = program();
    await send({ sendmailPath: `${mailer.path} -t`, sender: '', recipients: odd });
    expect(mailer.arguments()).toEqual(['-oi', '-f', '<>', '--', ...odd]);
  });

  it('protects them from the second shell of an ssh command', async () => {
    const mailer = program();
    const remote = program('shift; exec /bin/sh -c "$*"', 'ssh');
    await send({ sendmailPath: `${remote.path} host ${mailer.path} -t`, recipients: odd });
    expect(mailer.arguments()).toEqual(['-oi', '-f', 'ann@example.org', '--', ...odd]);
  });

  it('refuses a -t that it cannot take out, since blind recipients would get nothing', async () => {
    const mailer = program();
    await expect(send({ sendmailPath: `sh -c '${mailer.path} -t'` })).rejects.toThrow('-t inside quotes');
    expect(existsSync(`${mailer.path}.input`)).toBe(false);
  });

  it.each([
    [67, false],
    [75, true],
  ])('reports exit status %i with the complaint', async (status, temporary) => {
    const { path } = program(`echo 'ben... User unknown' >&2; exit ${status}`);
    expect(await failureOf(send({ sendmailPath: path }))).toMatchObject({
      message: `Sendmail failed (exit status ${status}): ben... User unknown`,
      temporary,
    });
  });

  it.each(['-t', '-bs'])('names a missing program given %s', async (option) => {
    const path = join(tempDirectory(), 'missing');
    const error = await failureOf(send({ sendmailPath: `${path} ${option}` }));
    expect(error.code).toBe('config');
    expect(error.message).toContain(path);
  });

  it('does not know the outcome when the program is killed', async () => {
    const { path } = program('kill -9 $$');
    expect(await failureOf(send({ sendmailPath: path }))).toBeInstanceOf(UnknownOutcomeError);
  });

  it('never leaves the program half a message when cancelled', async () => {
    const mailer = program(
      'touch "$0.started"; until [ -e "$0.go" ] || [ ! -e "$0" ]; do sleep 0.02; done; cat >"$0.input"',
    );
    const controller = new AbortController();
    const message = `Subject: Long\n\n${'line\n'.repeat(200_000)}`;
    const sending = failureOf(
      send({ sendmailPath: `${mailer.path} -t | cat`, message, signal: controller.signal }),
    );
    await vi.waitUntil(() => existsSync(`${mailer.path}.started`), 20_000);
    controller.abort();
    expect(await sending).toBeInstanceOf(UnknownOutcomeError);
    writeFileSync(`${mailer.path}.go`, '');
    await vi.waitFor(() => expect(mailer.input().length).toBe(message.length), 20_000);
  });
});

describe('sendmail -bs', () => {
  const bridge = (port) =>
    program(
      `exec '${process.execPath}' -e 'process.stdin.pipe(net.connect(${port}, "127.0.0.1")).pipe(process.stdout)'`,
    ).path;

  it('speaks SMTP on the pipes', async () => {
    const { port, received } = await startSmtp();
    await send({ sendmailPath: `${bridge(port)} -bs -odb -oem` });
    expect(received).toMatchObject([{ recipients: RECIPIENTS, message: Buffer.from(SENT) }]);
  });

  it('goes to nobody when one recipient is refused', async () => {
    const { port, received } = await startSmtp({ refuse: { 'cat@example.net': '550 No' } });
    await expect(send({ sendmailPath: `${bridge(port)} -bs` })).rejects.toThrow(
      'refused cat@example.net: 550 No',
    );
    expect(received).toEqual([]);
  });

  it('gives up on a program that says nothing', async () => {
    const sending = send({ sendmailPath: `${program('cat >/dev/null').path} -bs`, timeoutMs: 50 });
    expect((await failureOf(sending)).code).toBe('timeout');
  });
});

describe("the system's sendmail", () => {
  const submission = {
    envelope: { sender: 'ann@example.org', recipients: RECIPIENTS },
    message: Buffer.from(SENT),
  };

  it('gets the envelope as arguments', async () => {
    const mailer = program();
    await runSystemSendmail(mailer.path, submission, new Delivery([], String, undefined));
    expect(mailer.arguments()).toEqual(['-oi', ...ENVELOPE]);
  });

  it('says to set smtp-server when it is absent', async () => {
    await expect(runSystemSendmail(join(tempDirectory(), 'none'), submission)).rejects.toThrow(
      'set smtp-server',
    );
  });
});
