import { type ChildProcess, execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import {
  appendFileSync,
  chownSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { type AddressInfo, createServer } from 'node:net';
import { tmpdir, userInfo } from 'node:os';
import { join } from 'node:path';
import { makeCertificate } from './certificates.js';

const INN = '/opt/inn2/usr/lib/news';
const USER = 'reader';
const PASSWORD = 'open-sesame';

export type NewsServer = Awaited<ReturnType<typeof startNewsServer>>;

/**
 * Runs INN's reader daemon on loopback, over a private spool. Articles are filed directly, because innd would
 * refuse or rewrite the odd ones that tests need. The groups `private.*` are only for those who log in.
 */
export async function startNewsServer({ needsLogIn = false } = {}) {
  const directory = mkdtempSync(join(tmpdir(), 'pinyon-inn-'));
  const spool = join(directory, 'articles', 'time-00', '00', '00');
  const incoming = join(directory, 'incoming');
  for (const path of [spool, incoming, join(directory, 'overview')]) mkdirSync(path, { recursive: true });
  const { certPath } = makeCertificate(directory);
  // INN will not run as root, and as anyone else it cannot change user.
  const owner = userInfo().uid === 0 ? 'nobody' : userInfo().username;
  const id = (option: string) => execFileSync('id', [option, owner], { encoding: 'utf8' }).trim();
  for (const [name, text] of Object.entries(configuration(directory, owner, id('-gn'), needsLogIn))) {
    writeFileSync(join(directory, name), text, { mode: name === 'check-password' ? 0o755 : 0o644 });
  }
  const [uid, gid] = [Number(id('-u')), Number(id('-g'))];
  for (const name of ['.', ...readdirSync(directory)]) chownSync(join(directory, name), uid, gid);
  const env = { INNCONF: join(directory, 'inn.conf'), LD_LIBRARY_PATH: INN };
  const run = (program: string, input: string, ...options: string[]) =>
    execFileSync(join(INN, 'bin', program), options, { env, uid, gid, input: Buffer.from(input, 'latin1') });

  const children = new Set<ChildProcess>();
  // As inetd would: INN's own listening goes through a helper that must be setuid root.
  const listen = async (...options: string[]) => {
    const listener = createServer({ pauseOnConnect: true, noDelay: true }, (socket) => {
      const child = spawn(join(INN, 'bin', 'nnrpd'), ['-n', ...options], {
        env,
        uid,
        gid,
        stdio: [socket, socket, 'ignore'],
      });
      children.add(child.on('exit', () => children.delete(child)));
      socket.destroy();
    });
    await once(listener.listen(0, '127.0.0.1'), 'listening');
    return { port: (listener.address() as AddressInfo).port, listener };
  };
  run('overchan', '');
  const [plain, tls] = [await listen(), await listen('-S')];

  const groups = new Map<string, Map<number, string>>();
  let stored = 0;
  return {
    port: plain.port,
    tlsPort: tls.port,
    certPath,
    user: USER,
    password: PASSWORD,
    /** Makes the group if need be. The articles are numbered from `first`, or else after the last. */
    post(group: string, articles: Buffer[], first?: number) {
      const files = groups.get(group) ?? new Map<number, string>();
      if (!groups.has(group)) {
        groups.set(group, files);
        appendFileSync(join(directory, 'active'), `${group} 0000000000 0000000001 y\n`);
        run('tdx-util', '', '-c', '-n', group, '-f', 'y', ...(first ? ['-a', `${first}-${first}`] : []));
      }
      let number = first ?? Math.max(0, ...files.keys()) + 1;
      const lines = articles.map((article) => {
        const serial = (++stored).toString(16).padStart(4, '0');
        const text = article.toString('latin1').replace(/\r?\n/g, '\r\n');
        files.set(number, join(spool, `${serial}-0000`));
        writeFileSync(files.get(number)!, `${text.replace(/(^|\r\n)\./g, '$1..')}.\r\n`, 'latin1');
        const token = `@020000000000${serial.toUpperCase()}${'0'.repeat(20)}@`;
        return `${token} 1 0 ${overview(text)}\tXref: news.example.org ${group}:${number++}\n`;
      });
      run('overchan', lines.join(''));
    },
    /** What clients have posted, which waits for an innd that never comes. */
    posted: () => readdirSync(incoming).map((name) => readFileSync(join(incoming, name))),
    /** As when an article expires or is cancelled. */
    remove: (group: string, number: number) => rmSync(groups.get(group)!.get(number)!),
    async stop() {
      for (const { listener } of [plain, tls]) listener.close();
      await Promise.all(Array.from(children, (child) => (child.kill('SIGKILL'), once(child, 'exit'))));
      rmSync(directory, { recursive: true, force: true, maxRetries: 5 });
    },
  };
}

function overview(article: string) {
  const [header] = article.split('\r\n\r\n', 1);
  const unfolded = header.replace(/\r\n(?=[ \t])/g, '').replaceAll('\t', ' ');
  const field = (name: string) => new RegExp(`^${name}: *(.*)`, 'im').exec(unfolded)?.[1] ?? '';
  const lines = article.slice(header.length).split('\r\n').length - 3;
  return [...['Subject', 'From', 'Date', 'Message-ID', 'References'].map(field), article.length, lines].join(
    '\t',
  );
}

function configuration(directory: string, user: string, group: string, needsLogIn: boolean) {
  const places = ['news', 'db', 'etc', 'filter', 'log', 'run', 'spool', 'tmp'];
  return {
    'inn.conf': `
${places.map((place) => `path${place}: ${directory}`).join('\n')}
pathbin: ${INN}/bin
patharticles: ${directory}/articles
pathoverview: ${directory}/overview
pathincoming: ${directory}/incoming
spoolfirst: true
pathhost: news.example.org
domain: example.org
mta: "/bin/false %s"
hismethod: hisv6
ovmethod: tradindexed
runasuser: ${user}
runasgroup: ${group}
nnrpdloadlimit: 0
tlscapath: ${directory}
tlscertfile: ${directory}/cert.pem
tlskeyfile: ${directory}/key.pem
`,
    'readers.conf': `
auth "loopback" {
  hosts: "127.0.0.1"
  auth: "${directory}/check-password"
  require_encryption: false
  ${needsLogIn ? '' : 'default: "<anyone>"'}
}
access "anyone" {
  users: "<anyone>"
  read: "*,!private.*"
  post: "*,!private.*"
}
access "members" {
  users: "${USER}"
  read: "*"
  post: "*"
}
`,
    'check-password': `#!/bin/sh
/bin/sed -n 's/\\r$//; /^ClientPassword: /p; /^\\.$/q' | /bin/grep -qx 'ClientPassword: ${PASSWORD}' && printf 'User:${USER}\\r\\n'
`,
    'storage.conf': 'method timehash {\n  newsgroups: *\n  class: 0\n}\n',
    active: 'junk 0000000000 0000000001 n\n',
    newsgroups: '',
  };
}
