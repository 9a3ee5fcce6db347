import { spawn } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { createServer, type Socket } from 'node:net';
import { onTestFinished } from 'vitest';
import type { Home } from '../../support/home.js';
import { cleanEnvironment, LAUNCHER } from '../../support/pty.js';

export const OUTBOX = '.local/state/pinyon/outbox';

export const filesIn = (home: Home, directory = OUTBOX) =>
  home.has(directory) ? readdirSync(home.path(directory)) : [];

export const controlFiles = (home: Home, directory = OUTBOX) =>
  filesIn(home, directory)
    .filter((name) => /^[^.].*\.ctl$/.test(name))
    .map((name) => home.read(`${directory}/${name}`));

/** The program, left running so that it can be killed. */
export function startSending(home: Home, args: string[], input: string) {
  const options = { cwd: home.directory, env: cleanEnvironment(home.directory) };
  const child = spawn(process.execPath, [LAUNCHER, ...args], options);
  child.stdin.end(input);
  const ended = new Promise((resolve) => child.on('close', resolve));
  const kill = () => (child.kill('SIGKILL'), ended);
  onTestFinished(async () => {
    await kill();
  });
  return { kill };
}

interface Script {
  greet: (socket: Socket) => void;
  /** The answer to a command. One that starts with 3 invites a message. */
  answer: (command: string) => string;
  receive: (text: string, socket: Socket) => void;
}

async function listen({ greet, answer, receive }: Script) {
  const sockets = new Set<Socket>();
  const server = createServer((socket) => {
    sockets.add(socket.on('error', () => {}));
    let pending = '';
    let ending = '\r\n';
    socket.on('data', (chunk) => {
      pending += chunk;
      for (let end; (end = pending.indexOf(ending)) >= 0;) {
        const text = pending.slice(0, end);
        pending = pending.slice(end + ending.length);
        const reply = ending === '\r\n' ? answer(text) : '';
        if (reply) socket.write(`${reply}\r\n`);
        else receive(text, socket);
        ending = reply.startsWith('3') ? '\r\n.\r\n' : '\r\n';
      }
    });
    greet(socket);
  });
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  onTestFinished(() => {
    for (const socket of sockets) socket.destroy();
    server.close();
  });
  return `127.0.0.1:${(server.address() as { port: number }).port}`;
}

/** An SMTP server that goes wrong after the final dot, or stalls before its greeting, when told to. */
export async function startFaultySmtp() {
  const ungreeted: Socket[] = [];
  const smtp = {
    address: '',
    afterDot: 'accept' as 'accept' | 'cut' | 'silence',
    isStalled: false,
    connections: 0,
    received: [] as string[],
    resume() {
      smtp.isStalled = false;
      for (const socket of ungreeted.splice(0)) socket.write('220 Ready\r\n');
    },
  };
  smtp.address = await listen({
    greet(socket) {
      smtp.connections++;
      ungreeted.push(socket);
      if (!smtp.isStalled) smtp.resume();
    },
    answer: (command) => ({ DATA: '354 Go on', QUIT: '221 Bye' })[command] ?? '250 Fine',
    receive(text, socket) {
      smtp.received.push(text);
      if (smtp.afterDot === 'cut') socket.destroy();
      if (smtp.afterDot === 'accept') socket.write('250 Taken\r\n');
    },
  });
  return smtp;
}

/** Takes every article, even one that it has had, which a real server would hide by refusing it. */
export async function startPostingServer() {
  const articles: string[] = [];
  const address = await listen({
    greet: (socket) => socket.write('200 Ready\r\n'),
    answer: (command) =>
      ({ POST: '340 Go on', 'MODE READER': '200 Ready', QUIT: '205 Bye' })[command] ?? '500 What?',
    receive(text, socket) {
      articles.push(text);
      socket.write('240 Posted\r\n');
    },
  });
  return { address, articles };
}
