import { describe, expect, it } from 'vitest';
import { flagsOf } from '../contract/harness.js';
import { type Box, foreign, messagesOf } from '../mbox/boxes.js';
import { doJob, type Job } from '../mbox/job.js';
import { journalsOf, preserve } from '../mbox/journals.js';
import { useWorker } from '../mbox/run-worker.js';
import { header, mbxBox, numbered, record, wire } from './files.js';

const run = useWorker();
const runWithoutKoffi = useWorker({ libraries: false });
const [a, b, c, d] = ['a', 'b', 'c', 'd'].map((subject, index) => wire(subject, 300 + 70 * index));
const [added, late] = [wire('added', 200), wire('late', 900)];
const EXPUNGE = { format: 'mbx' as const, flag: { uids: [2], add: ['\\Deleted'] }, expunge: true };
const start = () => mbxBox(header(3) + record(a, 1) + record(b, 2) + record(c, 3) + record(d));

const runSpoilt = (box: Box, job: Partial<Job>, fault: Job['fault']) =>
  fault.kind === 'kill'
    ? run(box, { ...job, format: 'mbx', fault })
    : doJob({ path: box.path, state: box.state, format: 'mbx', ...job, fault });

describe.each([
  ['an expunge', EXPUNGE, [a, c, d]],
  ['an append', { append: [added] }, [a, b, c, d, added]],
  ['a new keyword', { flag: { uids: [2, 4], add: ['Work'] } }, [a, b, c, d]],
])('%s', (_, job: Partial<Job>, finished) => {
  it.each(['kill', 'fail', 'keep failing'] as const)(
    'loses nothing to a %s at any step, nor mail delivered afterwards',
    async (kind) => {
      const outcomes = new Set<string>();
      for (let step = 1; ; step++) {
        const box = start();
        if (!(await runSpoilt(box, job, { step, kind })).spoilt) break;
        const restore = preserve(box);
        for (const more of [[], [late]]) {
          restore();
          box.deliver(more.map((text) => record(text)).join(''));
          const folder = await box.open();
          const messages = await messagesOf(folder);
          expect(
            [
              [a, b, c, d, ...more],
              [...finished, ...more],
            ],
            `step ${step}`,
          ).toContainEqual(messages);
          expect([folder.readOnlyReason, folder.uidValidity, journalsOf(box)]).toEqual([null, 0x1234, []]);
          if (more.length === 0) outcomes.add(JSON.stringify(await flagsOf(folder)));
        }
      }
      // Undone or done, and nothing between.
      expect(outcomes.size).toBe(2);
    },
  );
});

/** An expunge that stopped with the messages half moved. */
async function tornBox() {
  for (let step = 1; ; step++) {
    const box = start();
    expect((await runSpoilt(box, EXPUNGE, { step, kind: 'keep failing' })).spoilt).toBe(true);
    if (!box.text().includes(b)) return box;
  }
}

it('overwrites nothing that another program changed in a half-moved file, and puts back what is missing', async () => {
  const box = await tornBox();
  const theirs = box.text().replace('0010-00000003', '0015-00000003');
  expect(theirs).not.toBe(box.text());
  box.write(theirs);
  expect(await box.messages()).toEqual(expect.arrayContaining([a, c, d]));
  expect([box.text().slice(0, theirs.length), journalsOf(box)]).toEqual([theirs, []]);
});

it('keeps a journal whose file has since been given to another format', async () => {
  const box = await tornBox();
  box.write(foreign('x'));
  expect((await doJob({ path: box.path, state: box.state })).outcome).toMatch(
    /holds mail in another format$/,
  );
  expect([box.text(), journalsOf(box).length]).toEqual([foreign('x'), 1]);
});

it('reads without flock, but does not write', async () => {
  const box = mbxBox(numbered(a, b));
  expect((await runWithoutKoffi(box, { format: 'mbx' })).outcome).toBe('done null');
  expect((await runWithoutKoffi(box, EXPUNGE)).outcome).toMatch(
    /^failed unsupported: .*flock is not available$/,
  );
  expect(box.text()).toBe(numbered(a, b));
});

it('keeps everything when several of us append and expunge at once', async () => {
  const box = mbxBox(numbered(a, b, c, d));
  const batches = ['x', 'y', 'z'].map((prefix) =>
    Array.from({ length: 10 }, (_, index) => wire(prefix + index)),
  );
  const results = await Promise.all(
    batches.map((append, index) =>
      run(box, { ...EXPUNGE, append, flag: { uids: [index + 1], add: ['\\Deleted', `Own${index}`] } }),
    ),
  );
  expect(results.map(({ outcome }) => outcome)).toEqual(['done null', 'done null', 'done null']);
  const expected: string[] = [d, ...batches.flat()];
  expect((await box.messages()).sort()).toEqual(expected.sort());
  expect(box.text()).not.toContain(a);
});
