import { existsSync, readFileSync, renameSync, statSync, writeFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { mboxFormat } from '../../../src/store/mbox/format.js';
import { expectFailure, flagsOf, uidsOf } from '../contract/harness.js';
import { type Box, delivered, mail, makeBox, messagesOf, raw } from './boxes.js';
import { doJob, type Job } from './job.js';
import { journalsOf, preserve } from './journals.js';
import { placeAt } from './place.js';
import { useWorker } from './run-worker.js';

const run = useWorker();
const [a, b, c, d] = ['a', 'b', 'c', 'd'].map((subject, index) => mail(subject, 300 + 70 * index));
const added = mail('added', 200);
const EXPUNGE = { flag: { uids: [2], add: ['\\Deleted'] }, expunge: true };

const foreignBox = async () =>
  makeBox([a, b, c, d].map((text) => delivered('x').replace(mail('x'), text)).join(''));
const ownBox = async () => {
  const box = makeBox();
  await box.append(...[a, b, c, d].map((text) => raw(text)));
  return box;
};

const JOBS: [string, () => Promise<Box>, Partial<Job>, string[]][] = [
  ['an expunge', foreignBox, EXPUNGE, [a, c, d]],
  ['a flag that needs room', foreignBox, { flag: { uids: [2, 3], add: ['\\Seen'] } }, [a, b, c, d]],
  ['a flag that fits', ownBox, { flag: { uids: [2, 4], add: ['\\Seen'] } }, [a, b, c, d]],
  ['an append', ownBox, { append: [added] }, [a, b, c, d, added]],
];

const runSpoilt = (box: Box, job: Partial<Job>, fault: Job['fault']) =>
  fault.kind === 'kill'
    ? run(box, { ...job, fault })
    : doJob({ path: box.path, state: box.state, ...job, fault });

/** An expunge that stopped with the file half rewritten. */
async function tornBox(kind: Job['fault']['kind'] = 'keep failing') {
  for (let step = 1; ; step++) {
    const box = await foreignBox();
    const before = box.text();
    expect((await runSpoilt(box, EXPUNGE, { step, kind })).spoilt).toBe(true);
    if (box.text() !== before) return box;
  }
}

describe.each(JOBS)('%s', (_, makeStart, job, finished) => {
  it.each(['kill', 'fail', 'keep failing'] as const)(
    'loses nothing to a %s at any step, nor mail delivered afterwards',
    async (kind) => {
      const outcomes = new Set<string>();
      for (let step = 1; ; step++) {
        const box = await makeStart();
        const { uidValidity } = await box.open();
        if (!(await runSpoilt(box, job, { step, kind })).spoilt) break;
        const restore = preserve(box);
        for (const late of [[], [mail('late', 900)]]) {
          restore();
          if (late.length > 0) box.deliver(delivered('late', 900));
          const folder = await box.open();
          const allowed = [
            [a, b, c, d, ...late],
            [...finished, ...late],
          ];
          expect(allowed, `step ${step}`).toContainEqual(await messagesOf(folder));
          expect([folder.readOnlyReason, folder.uidValidity, journalsOf(box)]).toEqual([
            null,
            uidValidity,
            [],
          ]);
          outcomes.add(JSON.stringify([late.length, await uidsOf(folder), await flagsOf(folder)]));
        }
      }
      // Undone or done, with the late message or without, and nothing between.
      expect(outcomes.size).toBe(4);
    },
  );

  it('is undone at once when the disk fills', async () => {
    for (let step = 1; ; step++) {
      const box = await makeStart();
      const before = box.text();
      const { outcome } = await runSpoilt(box, job, { step, kind: 'fail' });
      expect(outcome).toMatch(/^failed .*(disk is full|no space)/);
      if (box.text() === before) continue;
      // Only the last steps, which need no space, leave the file changed, and by then all of it is written.
      const text = box.text();
      await box.open();
      expect(text.startsWith(box.text())).toBe(true);
      expect(await box.messages()).toEqual(finished);
      break;
    }
  });
});

describe('recovery', () => {
  it('may itself be killed at any step, with more mail coming each time', async () => {
    const torn = await tornBox();
    torn.deliver(delivered('late', 900));
    const restore = preserve(torn);
    for (let step = 1; ; step++) {
      restore();
      const { spoilt } = await run(torn, { fault: { step, kind: 'kill' } });
      torn.deliver(delivered('later'));
      expect(await torn.messages(), `step ${step}`).toEqual([a, c, d, mail('late', 900), mail('later')]);
      if (!spoilt) break;
    }
  });

  it('happens before an append, past our own dead dot-lock, and after a rename', async () => {
    const box = await tornBox('kill');
    expect(existsSync(`${box.path}.lock`)).toBe(true);
    await box.append(raw(added));
    expect([await box.messages(), existsSync(`${box.path}.lock`)]).toEqual([[a, c, d, added], false]);

    const renamed = await tornBox();
    renameSync(renamed.path, `${renamed.path}-old`);
    const folder = await mboxFormat.open(placeAt(`${renamed.path}-old`, renamed.state), {});
    expect(await messagesOf(folder)).toEqual([a, c, d]);
  });

  it('overwrites nothing that another program rewrote since, and puts back what is missing', async () => {
    const box = await tornBox();
    const theirs = box.text().replace('Subject: a\n', '$&X-Label: seen by another\n') + delivered('late');
    box.write(theirs);
    expect(await box.messages()).toEqual(expect.arrayContaining([a, b, c, d, mail('late')]));
    expect([box.text().slice(0, theirs.length), journalsOf(box)]).toEqual([theirs, []]);
  });

  it.each([
    [/later version/, (text: string) => text.replace('"version":1', '"version":2')],
    [/damaged/, (text: string) => text.slice(0, -500)],
  ])('leaves a journal that is %s alone, and the folder read-only', async (reason, spoil) => {
    const box = await tornBox();
    const [text, [journal]] = [box.text(), journalsOf(box)];
    writeFileSync(journal, spoil(readFileSync(journal, 'latin1')), 'latin1');
    expect((await box.open()).readOnlyReason).toMatch(reason);
    await expectFailure(box.append(raw(added)), 'format', reason);
    expect([box.text(), journalsOf(box)]).toEqual([text, [journal]]);
  });
});

it('leaves no part of a message when the system refuses the size', async () => {
  const box = await foreignBox();
  const before = box.text();
  const blocks = Math.ceil(statSync(box.path).size / 512) + 1;
  const { outcome } = await run(box, { append: [added] }, `trap '' XFSZ; ulimit -f ${blocks};`);
  expect([outcome, box.text(), journalsOf(box)]).toEqual([expect.stringContaining('EFBIG'), before, []]);
});
