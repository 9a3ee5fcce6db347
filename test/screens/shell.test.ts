import { appendFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { Home, letter, letters, mboxOf, quit } from '../support/home.js';

it('help has links, a way back, search, printing and the main menu', async () => {
  const home = new Home(letters(2), ['printer=cat > printed']);
  const pine = await home.index();
  pine.press('?');
  await pine.waitFor('HELP FOR MESSAGE INDEX');
  pine.press('^F', '^F', 'v');
  await pine.waitFor('ANSWERING QUESTIONS');
  pine.type('wearlier ANSWERS\r');
  await pine.waitFor(() => pine.highlighted().includes('earlier answers'));
  pine.press('?');
  await pine.waitFor('HELP FOR HELP ITSELF');
  pine.press('p', 'p', 'n');
  await pine.waitFor('Name: MESSAGE INDEX');
  pine.press('z', 'y');
  await pine.waitFor(() => home.has('printed') && home.read('printed').includes('RELEASE NOTES'));
  pine.press('m', 'r');
  await pine.waitFor('RELEASE NOTES');
  pine.press('e', 'j');
  await pine.waitFor(/\d\d:\d\d:\d\d {2}Word found/);
  pine.press('e', 'c', '^G', 'm');
  await pine.waitFor('Press E to go back first');
});

it('the keyboard lock shows nothing and yields only to its password', async () => {
  const home = new Home(letters(1), ['feature-list=suppress-asterisks-in-password-prompt']);
  const pine = home.start();
  await pine.waitFor('opened with');
  pine.type('ksesame\ry');
  await pine.waitFor('to UNLOCK');
  appendFileSync(home.path('inbox'), mboxOf([letter('Private matter')]));
  pine.press('^G', '^C', 'Up', 'Return', 'q', 'y', 'Return', 's', 'e', 's');
  await pine.waitFor('That is not the password');
  expect(pine.text()).not.toMatch(/\*|Help|Private/);
  pine.type('ame\r');
  await pine.waitFor(/MAIN MENU[^]*Keyboard unlocked/);

  const without = new Home([], ['feature-list=disable-keyboard-lock-cmd']).start();
  await without.waitFor('opened with');
  without.press('k');
  await without.waitFor('The keyboard lock is turned off');
});

it.each(['quitting', 'SIGTERM'])(
  'the mouse works lists and the key menu, and is let go on %s',
  async (way) => {
    const home = new Home(letters(1), ['feature-list=enable-mouse-in-xterm,show-cursor']);
    home.write('.addressbook', 'ann\tAnn\tann@example.org\nbob\tBob\tbob@example.org\n');
    const pine = home.start();
    await pine.waitFor('opened with');
    pine.wheel('down');
    await pine.waitFor(
      (lines) => pine.isCursorVisible() && lines[pine.cursor().row].includes('ADDRESS BOOK'),
    );
    pine.clickOn('ADDRESS BOOK');
    await pine.waitFor('bob@example.org');
    pine.clickOn('bob@example.org');
    await pine.waitFor(() => pine.highlighted().join().includes('bob@'));
    pine.clickOn('Help');
    await pine.waitFor('HELP FOR ADDRESS BOOK');
    pine.press('e');
    await (way === 'SIGTERM' ? pine.kill() : quit(pine));
    await pine.waitForExit();
    expect(pine.isRestored()).toBe(true);
  },
);

it('at 40x10 a long question is whole, the current row stays in sight, and answers come back', async () => {
  const pine = new Home(letters(5)).start(['-i', '-n', '5'], { columns: 40, rows: 10 });
  await pine.waitFor('Note 5');
  const name = 'a-folder-that-has-a-long-name-and-is-not-there';
  pine.type(`s${name}\r`);
  await pine.waitFor((lines) => lines.join('').includes(name) && lines[7].endsWith('?'));
  expect(pine.highlighted()[0]).toContain('Note 5');
  pine.press('n', 's', 'Up');
  await pine.waitFor((lines) => lines[7].endsWith('not-there'));
  pine.press('^C', 'o');
  await pine.waitFor((lines) => lines[9].startsWith('O Other') && !lines[8].includes('FldrList'));
});
