// Shows the size and the keys pressed. A pasted JSON frame is painted instead; a few letters are commands.
import { runInTerminal } from '../../src/system/terminal-child.js';
import { Terminal } from '../../src/terminal/terminal.js';

function run(terminal: Terminal) {
  const names: string[] = [];
  const paint = () => {
    const { rows, columns } = terminal.size;
    const lines = Array.from({ length: rows }, () => [{ text: '.'.repeat(columns) }]);
    lines[0] = [{ text: `${columns}x${rows} keys: ${names.join(' ')}` }];
    terminal.paint({ lines, cursor: null });
  };
  const lend = async (command: string, input?: Buffer) => {
    const { status } = await terminal.lend(() =>
      runInTerminal(command, { input, environment: process.env, pause: true }),
    );
    names.push(`status-${status}`);
    paint();
  };
  const commands = {
    q: terminal.close,
    e: () => process.exit(3),
    t: () => {
      throw new Error('Thrown on purpose');
    },
    s: () => process.stdout.write('\x1b[2;1Hscribble'),
    o: () => lend('echo "Your name?"; read -r name; echo "Hello, $name"'),
    // Far more input than the command reads.
    p: () => lend('head -n 1', Buffer.from('piped\n'.repeat(200_000))),
    r: () => terminal.redraw(),
  };
  terminal.onResize(paint);
  terminal.onKey(({ name, text }) => {
    if (name === 'Paste') return terminal.paint(JSON.parse(text));
    if (name in commands) return commands[name]();
    names.push(name);
    return paint();
  });
  terminal.onHangUp(() => {
    paint();
    terminal.close();
    terminal.close();
    process.exitCode = 4;
  });
  if (process.argv.includes('survive-hang-up')) process.on('SIGHUP', () => {});
  paint();
}

try {
  run(Terminal.open());
} catch (error) {
  console.error(`${error.name}: ${error.message}`);
  process.exitCode = 2;
}
