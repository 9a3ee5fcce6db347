// Shows the size and the keys pressed. A pasted JSON frame is painted instead; a few letters are commands.
import { Terminal } from '../../src/terminal/terminal.js';

function run(terminal: Terminal) {
  const names: string[] = [];
  const paint = () => {
    const { rows, columns } = terminal.size;
    const lines = Array.from({ length: rows }, () => [{ text: '.'.repeat(columns) }]);
    lines[0] = [{ text: `${columns}x${rows} keys: ${names.join(' ')}` }];
    terminal.paint({ lines, cursor: null });
  };
  const commands = {
    q: terminal.close,
    e: () => process.exit(3),
    t: () => {
      throw new Error('Thrown on purpose');
    },
    s: () => process.stdout.write('\x1b[2;1Hscribble'),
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
