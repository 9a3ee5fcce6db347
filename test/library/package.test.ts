// The built package, as a program that depends on it sees it.
import { execFile } from 'node:child_process';
import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { describe, expect, it } from 'vitest';
import { useDovecot } from '../store/imap/account.js';
import { lacks } from '../support/peers.js';
import { startSmtp } from '../support/smtp.js';
import { tempDirectory } from '../support/temp.js';

const ROOT = join(import.meta.dirname, '../..');
const PAGE = readFileSync(join(ROOT, 'docs/library.md'), 'utf8');
const EXAMPLES = Array.from(PAGE.matchAll(/^```(\w*)\n(.*?)^```/gms), ([, language, code], index) => ({
  file: `example-${index}.${language === 'js' ? 'cjs' : 'mts'}`,
  code,
  output: Array.from(code.matchAll(/\/\/ => (.*\n)/g), ([, line]) => line).join(''),
}));

const VALUES =
  `MailError MailStore Mailer SubmitError buildMessage decodeTransfer decodeWords encodeTransfer encodeWords
  formatAddresses formatDate parseAddressGroups parseAddresses parseDate parseMessage parseSearch`.split(
    /\s+/,
  );
const TYPES = `Address AddressGroup Driver DriverFolder DriverMessage Envelope Folder FolderEntry FolderEvent
  FolderNode MailErrorCode MailStoreOptions MailerOptions SendOptions SubmitReport Message MessageDraft MimePart NewMessage SearchKey SortKey Summary
  Thread`.split(/\s+/);

function project() {
  const directory = tempDirectory();
  mkdirSync(join(directory, 'node_modules'));
  symlinkSync(ROOT, join(directory, 'node_modules/pinyon'));
  symlinkSync(join(ROOT, 'node_modules/@types'), join(directory, 'node_modules/@types'));
  const node = async (args: string[], env = {}) => {
    const options = { cwd: directory, env: { HOME: tempDirectory(), TZ: 'UTC', ...env } };
    const { stdout, stderr } = await promisify(execFile)(process.execPath, args, options).catch((error) => {
      throw new Error(`${error.message}${error.stdout}`);
    });
    return stdout + stderr;
  };
  /** Checks the examples and the package's declarations, writes the JavaScript, and gives the files read. */
  const compile = () => {
    for (const { file, code } of EXAMPLES) writeFileSync(join(directory, file), code);
    const options = '--strict --noUncheckedIndexedAccess --module nodenext --lib es2023 --allowJs --checkJs';
    const more = '--skipLibCheck false --outDir out --listFiles';
    const files = EXAMPLES.map(({ file }) => file);
    return node([
      join(ROOT, 'node_modules/typescript/bin/tsc'),
      ...`${options} ${more}`.split(' '),
      ...files,
    ]);
  };
  return { node, compile };
}

it('exports the same few names to import and to require', async () => {
  const script = `const required = require('pinyon');
    import('pinyon').then((imported) => console.log(...Object.keys(imported), imported.MailError === required.MailError))`;
  expect(await project().node(['-e', script])).toBe(`${VALUES.join(' ')} true\n`);
});

it('declares those and a few types, and documents them all', () => {
  const declarations = readFileSync(join(ROOT, 'dist/types/index.d.ts'), 'utf8');
  const names = declarations
    .match(/(?<=^export (?:type )?\{)[^}]*/gm)!
    .join()
    .replaceAll('type ', '')
    .match(/\w+/g)!;
  expect(names.sort()).toEqual([...VALUES, ...TYPES].sort());
  expect(names.filter((name) => !new RegExp(`\\b${name}\\b`).test(PAGE))).toEqual([]);
});

it('holds no terminal code, and loads no other package until one is needed', async () => {
  const bundle = readFileSync(join(ROOT, 'dist/index.js'), 'utf8');
  const layers = new Set(bundle.match(/(?<=^\/\/ src\/)\w+(?=\/)/gm));
  expect([...layers].sort()).toEqual(['auth', 'library', 'message', 'send', 'store', 'system', 'text']);
  expect(bundle).not.toMatch(/blessed|yargs|node:tty|node:readline/);
  expect(bundle.match(/^import .*"(?!node:).*";$/gm)).toBeNull();
  const script = `import('pinyon').then(() => console.log(Object.keys(require.cache), process.listenerCount('SIGINT')))`;
  expect(await project().node(['-e', script])).toBe('[] 0\n');
});

it('type-checks the examples, and the declarations reach no inner contract', async () => {
  const files = await project().compile();
  expect(files).toContain('dist/types/library/mail-store.d.ts');
  expect(files).not.toContain('store/contract.d.ts');
});

describe.skipIf(lacks('dovecot-imapd'))('the examples', () => {
  const dovecot = useDovecot({ tls: false });

  it('print what the page says', async () => {
    const { node, compile } = project();
    await compile();
    const { password } = dovecot();
    const refuse = {
      'gone@example.net': '550 5.1.1 No such user',
      'busy@example.net': '450 4.2.0 Try later',
    };
    const smtp = await startSmtp({ auth: { user: 'ann', password }, refuse });
    const env = {
      SERVER: `{127.0.0.1:${dovecot().port}/user=ann}`,
      SMTP: `${smtp.address}/user=ann`,
      PASSWORD: password,
    };
    expect(EXAMPLES.length).toBeGreaterThan(0);
    for (const { file, code, output } of EXAMPLES) {
      expect(output, code).not.toBe('');
      expect(await node([`out/${file.replace('.mts', '.mjs')}`], env), code).toBe(output);
    }
  });
});
