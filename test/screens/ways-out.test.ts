import { describe, expect, it } from 'vitest';
import { Home, letters, quit } from '../support/home.js';

/** Makes the program fail as a bug would, at a moment that the test chooses. */
const CRASHES = {
  exception: "process.on('SIGUSR2', () => { throw new Error('broken on purpose'); });",
  rejection: "process.on('SIGUSR2', () => void Promise.reject(new Error('broken on purpose')));",
};

async function halfWritten(home: Home, env = {}) {
  const pine = home.start(['-i'], { env });
  await pine.waitFor('Note 2');
  pine.type('dcbob@example.org\x16Not to be lost');
  await pine.waitFor('Not to be lost');
  return pine;
}

async function expectNothingLost(home: Home) {
  expect(await home.contents()).toEqual(['Note 1 \\Deleted', 'Note 2']);
  const pine = await home.index();
  pine.press('c');
  await pine.waitFor('Continue interrupted composition');
  pine.press('y');
  await pine.waitFor(/bob@example\.org[^]*Not to be lost/);
}

describe('every way out', () => {
  it('Q gives the terminal back', async () => {
    const pine = await new Home(letters(1)).index();
    expect(pine.isRestored()).toBe(false);
    await quit(pine);
    expect([pine.isRestored(), pine.text().trim()]).toEqual([true, '']);
  });

  it.each([
    ['SIGTERM', 143],
    ['SIGHUP', 129],
    ['SIGINT', 130],
  ])('%s gives the terminal back and keeps the draft and the flags', async (signal, exitCode) => {
    const home = new Home(letters(2));
    const pine = await halfWritten(home);
    pine.kill(signal);
    expect(await pine.waitForExit()).toMatchObject({ exitCode });
    expect(pine.isRestored()).toBe(true);
    await expectNothingLost(home);
  });

  it('so does losing the terminal', async () => {
    const home = new Home(letters(2));
    const pine = await halfWritten(home);
    pine.hangUp();
    await pine.waitForExit();
    await expectNothingLost(home);
  });

  it.each(Object.entries(CRASHES))('so does an unhandled %s, which gets one line', async (_kind, script) => {
    const home = new Home(letters(2));
    home.write('crash.cjs', script);
    const pine = await halfWritten(home, { NODE_OPTIONS: `--require ${home.path('crash.cjs')}` });
    pine.kill('SIGUSR2');
    expect(await pine.waitForExit()).toMatchObject({ exitCode: 1 });
    expect([pine.isRestored(), pine.text().trim()]).toEqual([
      true,
      'pine: Internal error: broken on purpose',
    ]);
    await expectNothingLost(home);
  });

  it('so does a folder named by -f that cannot be opened', async () => {
    const pine = new Home().start(['-f', 'nowhere']);
    expect(await pine.waitForExit()).toMatchObject({ exitCode: 1 });
    expect(pine.isRestored()).toBe(true);
    expect(pine.text()).toMatch(/^pine: .*nowhere/);
  });
});
