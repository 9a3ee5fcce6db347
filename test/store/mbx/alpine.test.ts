import { statSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { mbxFormat } from '../../../src/store/mbx/format.js';
import { alpineLockPath } from '../../../src/system/locks/alpine-lock.js';
import { lacks } from '../../support/peers.js';
import { runPython } from '../../system/locks/python.js';
import { expectFailure, flagsOf, subjectsOf } from '../contract/harness.js';
import { startAlpine } from '../mbox/alpine.js';
import { createBox, expunge, messagesOf, numbersOf, raw, SEE } from '../mbox/boxes.js';
import { mbxBox, numbered, record, wire } from './files.js';

const FLAGS = [['Work', '\\Answered', '\\Seen'], ['$Forwarded', '\\Flagged'], ['Later', '\\Draft'], []];
const SUBJECTS = ['one', 'two', 'three', 'four'];
/** Alpine would refuse the second and the third. */
const TIMES = ['2024-03-05', '1950-01-01', '9999-01-01', '2024-11-25'];

const written = () =>
  createBox(
    'mbx',
    ...SUBJECTS.map((subject, index) =>
      raw(wire(subject), { flags: FLAGS[index], received: new Date(TIMES[index]) }),
    ),
  );

describe.skipIf(lacks('alpine'))('Alpine', () => {
  it('reads our folder with its flags and keywords, and we read what it changes', async () => {
    const box = await written();
    box.deliver(record(wire('five')));
    const folder = await box.open();
    const alpine = startAlpine(box);
    await alpine.waitFor(
      /of 5[^]*A +1 +\{Work\} one\n.*\*.* 2 +two\n.*3 +\{Later\} three\n.*4 +four\n.*5 +five/,
    );
    alpine.press('*', 'l');
    await alpine.waitFor(/\{Work Later\} one/);
    alpine.press('n', 'd');
    await alpine.waitFor(/D +2 +two/);
    alpine.press('q');
    await alpine.waitForExit();

    expect(box.text()).not.toContain('Subject: two');
    await folder.check();
    expect(await messagesOf(folder)).toEqual(
      ['one', 'three', 'four', 'five'].map((subject) => wire(subject)),
    );
    expect(await numbersOf(await box.open())).toEqual([folder.uidValidity, [1, 3, 4, 5]]);
    expect(await flagsOf(folder)).toEqual([['Later', ...FLAGS[0]], FLAGS[2], [], []]);
  });

  it('follows our changes while it has the folder, and nothing is moved under it', async () => {
    const box = await written();
    const alpine = startAlpine(box);
    await alpine.waitFor('Message 1 of 4');
    const folder = await box.open();
    const { size } = statSync(box.path);
    await folder.changeFlags([4], { add: ['\\Flagged', 'Work'] });
    expect(await expunge(folder, 2)).toEqual([2]);
    expect([statSync(box.path).size, await subjectsOf(folder)]).toEqual([size, ['one', 'three', 'four']]);
    await expectFailure(folder.changeFlags([1], { add: ['New'] }), 'locked', /New.*open in Alpine/);
    await expectFailure(mbxFormat.remove(box.place), 'locked', /open in Alpine/);
    alpine.press('^L');
    await alpine.waitFor(/\*.* \d +\{Work\} four/);

    expect(await box.append(raw(wire('saved'), { flags: ['Later'] }))).toEqual([5]);
    alpine.press('^L');
    await alpine.waitFor(/\{Later\} saved/);
    alpine.press('d', 'x');
    await alpine.waitFor(/1 +\{Later\} three\n.*2 +\{Work\} four\n.*3 +\{Later\} saved/);
    await folder.changeFlags([3], SEE);
    await folder.checkpoint();
    alpine.press('q');
    await alpine.waitForExit();

    await folder.changeFlags([5], { add: ['New'] });
    await folder.close();
    const again = await box.open();
    expect(await numbersOf(again)).toEqual([folder.uidValidity, [3, 4, 5]]);
    expect(await messagesOf(again)).toEqual(['three', 'four', 'saved'].map((subject) => wire(subject)));
    expect(await flagsOf(again)).toEqual([
      [...FLAGS[2], '\\Seen'],
      ['Work', '\\Flagged'],
      ['Later', 'New'],
    ]);
  });
});

it.skipIf(lacks('python3'))('waits its turn while another program holds the lock in /tmp', async () => {
  const box = mbxBox(numbered(wire('a')), 30);
  const holder = runPython(
    `import fcntl, sys\nf = open(sys.argv[1], 'a')\nfcntl.flock(f, fcntl.LOCK_EX)\nprint(flush=True)\ninput()`,
    alpineLockPath(statSync(box.path, { bigint: true })),
  );
  await holder.ready;
  await expectFailure(box.open(), 'locked');
  await expectFailure(box.append(raw(wire('b'))), 'locked');
  await holder.stop();
  expect(await box.append(raw(wire('b')))).toEqual([2]);
});
