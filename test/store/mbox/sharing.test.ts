import { chmodSync, chownSync, mkdirSync, renameSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { lacks } from '../../support/peers.js';
import { runPython } from '../../system/locks/python.js';
import { expectFailure, subjectsOf, uidsOf } from '../contract/harness.js';
import { type Box, delivered, expunge, foreign, mail, makeBox, raw, SEE } from './boxes.js';
import { useWorker } from './run-worker.js';

const run = useWorker();
const runWithoutKoffi = useWorker({ libraries: false });
const NOBODY = 65534;
const isRoot = process.getuid() === 0;
const numbered = (prefix: string, count: number) =>
  Array.from({ length: count }, (_, index) => `${prefix}${index}`);

/** Writes each message in two parts, under one kind of lock. */
const DELIVERY_AGENT = `
import fcntl, os, sys, time
path, kind, *messages = sys.argv[1:]
for message in messages:
    with open(path, 'ab', buffering=0) as box:
        while kind == 'dot-lock':
            try:
                os.close(os.open(path + '.lock', os.O_CREAT | os.O_EXCL))
                break
            except FileExistsError:
                time.sleep(0.001)
        else:
            getattr(fcntl, kind)(box, fcntl.LOCK_EX)
        box.write(message[:60].encode())
        time.sleep(0.001)
        box.write(message[60:].encode())
        if kind == 'dot-lock':
            os.unlink(path + '.lock')
    time.sleep(0.01)
`;

describe.skipIf(lacks('python3'))('deliveries during expunges', () => {
  it.each(['lockf', 'flock', 'dot-lock'])('are all kept when made under %s', async (kind) => {
    const [old, fresh] = [numbered('old', 400), numbered('new', 40)];
    const box = makeBox(old.map((subject) => delivered(subject, 50)).join(''));
    const folder = await box.open();
    const agent = runPython(DELIVERY_AGENT, box.path, kind, ...fresh.map((subject) => delivered(subject)));
    let gone = 0;
    while (agent.child.exitCode === null && gone < old.length) await expunge(folder, ++gone);
    expect(await agent.exited).toEqual([0, null]);
    await folder.check();
    expect(gone).toBeGreaterThan(1);
    expect(await subjectsOf(folder)).toEqual([...old.slice(gone), ...fresh]);
    expect((await box.messages()).slice(-fresh.length)).toEqual(fresh.map((subject) => mail(subject)));
  });
});

it('keeps everything when several of us append and expunge at once', async () => {
  const box = makeBox(foreign(...numbered('old', 20)));
  const folder = await box.open();
  const [first, second, ours] = ['x', 'y', 'z'].map((prefix) =>
    numbered(prefix, 25).map((subject) => mail(subject)),
  );
  const expungeAll = async () => {
    for (let uid = 1; uid <= 18; uid++) await expunge(folder, uid);
  };
  const [uids, ...others] = await Promise.all([
    Promise.all(ours.map((text) => box.append(raw(text)))),
    run(box, { append: first, flag: { uids: [19], add: ['\\Deleted'] }, expunge: true }),
    run(box, { append: second, flag: { uids: [20], add: ['\\Deleted'] }, expunge: true }),
    expungeAll(),
  ]);
  await folder.check();
  expect(others.slice(0, 2)).toMatchObject([{ outcome: 'done null' }, { outcome: 'done null' }]);
  const expected: string[] = [...first, ...second, ...ours];
  expect((await box.messages()).sort()).toEqual(expected.sort());
  expect(await uidsOf(folder)).toEqual(await uidsOf(await box.open()));
  expect((await folder.summaries(uids.flat())).map(({ header }) => header.text('subject'))).toEqual(
    numbered('z', 25),
  );
});

it.skipIf(lacks('python3'))('keeps flags waiting while the folder is locked', async () => {
  const box = makeBox(foreign('a'), 30);
  const folder = await box.open();
  await folder.changeFlags([1], SEE);
  const holder = runPython(
    `import fcntl, sys\nf = open(sys.argv[1], 'a')\nfcntl.lockf(f, fcntl.LOCK_EX)\nprint(flush=True)\ninput()`,
    box.path,
  );
  await holder.ready;
  expect(await subjectsOf(folder)).toEqual(['a']);
  await expectFailure(folder.close(), 'locked');
  await holder.stop();
  await folder.close();
  expect(box.text()).toContain('Status: RO');
});

describe('in a directory that cannot be written', () => {
  const inSpool = (box: Box, mode: number) => {
    const [spool, path] = [join(box.home, 'spool'), join(box.home, 'spool/box')];
    for (const directory of [spool, box.state]) mkdirSync(directory);
    renameSync(box.path, path);
    if (isRoot) for (const owned of [box.home, box.state, path]) chownSync(owned, NOBODY, NOBODY);
    chmodSync(path, mode);
    chmodSync(spool, 0o555);
    onTestFinished(() => chmodSync(spool, 0o755));
    return { path, state: box.state };
  };
  const job = { flag: { uids: [1], add: ['\\Deleted'] }, expunge: true, userId: isRoot ? NOBODY : undefined };

  it('expunges and appends, keeping the owner', async () => {
    const box = makeBox(foreign('a', 'b'));
    const spooled = inSpool(box, 0o660);
    const { uid, gid, ino } = statSync(spooled.path);
    expect((await run(spooled, { ...job, append: [mail('c')] })).outcome).toBe('done null');
    expect(statSync(spooled.path)).toMatchObject({ uid, gid, ino });
    chmodSync(join(box.home, 'spool'), 0o755);
    renameSync(spooled.path, box.path);
    expect(await box.messages()).toEqual([mail('b'), mail('c')]);
  });

  it('opens a file that cannot be written read-only', async () => {
    const { outcome } = await run(inSpool(makeBox(foreign('a')), 0o440), { userId: job.userId });
    expect(outcome).toBe('done Cannot write box: permission denied');
  });

  it('refuses to write with no lock at all, though the dot-lock alone will do', async () => {
    const { outcome } = await runWithoutKoffi(inSpool(makeBox(foreign('a')), 0o660), job);
    expect(outcome).toMatch(/^failed unsupported: .*fcntl and flock are not available$/);
    const box = makeBox(foreign('a', 'b'));
    await runWithoutKoffi(box, { ...job, userId: undefined });
    expect(await box.messages()).toEqual([mail('b')]);
  });
});
