// A user's home directory with made-up mail in it, and the built program run there without a terminal.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { simpleParser } from 'mailparser';
import { cleanEnvironment, LAUNCHER, startPine } from './pty.js';
import { tempDirectory } from './temp.js';

const IDENTITY = ['personal-name=Alice Adams', 'user-id=alice', 'user-domain=example.org'];

/** A message with LF line ends. A header given as null is left out. */
export function letter(
  subject: string,
  headers: Record<string, string | null> = {},
  body = `Text of ${subject}.\n`,
) {
  const all = {
    Date: 'Tue, 3 Mar 2020 09:15:00 +0100',
    From: 'Bob Baker <bob@example.org>',
    To: 'Alice Adams <alice@example.org>',
    Subject: subject,
    'Message-ID': `<${subject.replace(/\W/g, '')}@example.org>`,
    ...headers,
  };
  const lines = Object.entries(all).flatMap(([name, value]) =>
    value === null ? [] : [`${name}: ${value}\n`],
  );
  return `${lines.join('')}\n${body}`;
}

export const letters = (count: number) =>
  Array.from({ length: count }, (_, index) => letter(`Note ${index + 1}`));

export const WITH_ATTACHMENT = letter(
  'Report',
  { 'MIME-Version': '1.0', 'Content-Type': 'multipart/mixed; boundary=b' },
  '--b\n\nFigures attached.\n--b\nContent-Type: application/pdf\nContent-Transfer-Encoding: base64\n' +
    'Content-Disposition: attachment; filename="../report.pdf"\n\nJVBERi0A/w==\n--b--\n',
);
export const ATTACHED_BYTES = Buffer.from('JVBERi0A/w==', 'base64');

export const mboxOf = (messages: string[]) =>
  messages.map((message) => `From bob@example.org Tue Mar  3 08:15:00 2020\n${message}\n`).join('');

export class Home {
  readonly directory = tempDirectory();

  /** Mail goes to a spool in the home unless `settings` says otherwise. */
  constructor(inbox: string[] = [], settings: string[] = []) {
    this.write('inbox', mboxOf(inbox));
    this.configure(settings);
  }

  configure(settings: string[]) {
    this.write(
      '.pinerc',
      [...IDENTITY, 'inbox-path=~/inbox', 'smtp-server=>spool', ...settings, ''].join('\n'),
    );
  }

  path(name: string) {
    return join(this.directory, name);
  }

  write(name: string, content: string | Buffer, mode = 0o600) {
    mkdirSync(dirname(this.path(name)), { recursive: true });
    writeFileSync(this.path(name), content, { mode });
  }

  read(name: string) {
    return readFileSync(this.path(name), 'utf8');
  }

  has(name: string) {
    return existsSync(this.path(name));
  }

  start(
    args: string[] = [],
    options: { env?: Record<string, string>; rows?: number; columns?: number } = {},
  ) {
    return startPine(args, { home: this.directory, ...options });
  }

  /** Starts in the index, once it has rows. */
  async index(args: string[] = []) {
    const pine = this.start(['-i', ...args]);
    await pine.waitFor(/MESSAGE INDEX.*Message \d/);
    // A row shows its number before the rest of it has been fetched.
    await pine.waitFor((lines) => /[^\d\s]/.test(lines[2]));
    return pine;
  }

  async run(args: string[], input: string | Buffer = '', env: Record<string, string> = {}) {
    const options = { cwd: this.directory, env: { ...cleanEnvironment(this.directory), ...env } };
    const child = spawn(process.execPath, [LAUNCHER, ...args], options);
    child.stdin.on('error', () => {}).end(input);
    const [out, err, [status]] = await Promise.all([
      child.stdout.toArray(),
      child.stderr.toArray(),
      once(child, 'close'),
    ]);
    const bytes = Buffer.concat(out);
    return { status, bytes, stdout: bytes.toString(), stderr: Buffer.concat(err).toString() };
  }

  async json(...args: string[]) {
    const { status, stdout, stderr } = await this.run([...args, '-json']);
    if (status !== 0) throw new Error(`pine ${args.join(' ')} ended with ${status}: ${stderr}`);
    return stdout
      .split('\n')
      .filter(Boolean)
      .map((line) => JSON.parse(line));
  }

  /** Each message of a folder as `subject flag flag`. */
  async contents(folder = 'INBOX') {
    const rows = await this.json('-list', '-f', folder);
    return rows.map(({ subject, flags }) =>
      [subject, ...flags.filter((flag) => flag !== '\\Recent').sort()].join(' '),
    );
  }

  /** What has been sent to the spool, read by an independent parser. */
  spooled() {
    const names = this.has('spool')
      ? readdirSync(this.path('spool')).filter((name) => name.endsWith('.ctl'))
      : [];
    return Promise.all(
      names.map(async (name) => {
        const raw = this.read(`spool/${name.replace(/ctl$/, 'msg')}`);
        const recipients = [...this.read(`spool/${name}`).matchAll(/^Recipient: (.*)$/gm)].map(
          ([, each]) => each,
        );
        return { raw, recipients, mail: await simpleParser(raw) };
      }),
    );
  }
}

/** Quits from a screen that has Q, giving any further answers. */
export async function quit(pine: ReturnType<typeof startPine>, ...answers: string[]) {
  pine.press('q', 'y', ...answers);
  const { exitCode } = await pine.waitForExit();
  if (exitCode !== 0) throw new Error(`Quitting ended with ${exitCode}:\n${pine.text()}`);
}
