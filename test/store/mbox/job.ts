// One job on a folder, which can be made to die or fail at any one step of its writing.
import files from 'node:fs/promises';
import { syncBuiltinESMExports } from 'node:module';
import { mboxFormat } from '../../../src/store/mbox/format.js';
import { mbxFormat } from '../../../src/store/mbx/format.js';
import { mmdfFormat } from '../../../src/store/mmdf/format.js';
import { placeAt } from './place.js';

export const FORMATS = { mbox: mboxFormat, mbx: mbxFormat, mmdf: mmdfFormat };

export interface Job {
  format?: keyof typeof FORMATS;
  path: string;
  state: string;
  append?: string[];
  flag?: { uids: number[]; add: string[] };
  expunge?: boolean;
  /** `fail` spoils one step, and `keep failing` every write from that step on. A spoilt write is half done. */
  fault?: { step: number; kind: 'kill' | 'fail' | 'keep failing' };
  userId?: number;
}

/** Gives the function that ends the fault and says whether its step was reached. */
async function injectFault({ step, kind }: Job['fault'], path: string) {
  const handle = await files.open(path);
  const handles = Object.getPrototypeOf(handle);
  await handle.close();
  let steps = 0;
  const spoil = (owner, name: string) => {
    const real = owner[name];
    owner[name] = async function (...values) {
      const isLater = ++steps > step && kind === 'keep failing' && name === 'write';
      if (steps !== step && !isLater) return real.apply(this, values);
      if (name === 'write') await real.call(this, values[0], values[1], values[2] >> 1, values[3]);
      if (kind === 'kill') process.kill(process.pid, 'SIGKILL');
      throw Object.assign(new Error('no space left on device'), { code: 'ENOSPC' });
    };
    return () => (owner[name] = real);
  };
  const repairs = [
    ...['write', 'truncate', 'sync'].map((name) => spoil(handles, name)),
    ...['rename', 'rm'].map((name) => spoil(files, name)),
  ];
  syncBuiltinESMExports();
  return () => {
    for (const repair of repairs) repair();
    syncBuiltinESMExports();
    return steps >= step;
  };
}

async function work(job: Job) {
  const place = placeAt(job.path, job.state);
  const format = FORMATS[job.format ?? 'mbox'];
  if (job.userId !== undefined) {
    // The lock library is loaded while it can still be read.
    await format.open(place, { readOnly: true });
    process.setgid(job.userId);
    process.setuid(job.userId);
  }
  for (const text of job.append ?? []) await format.append(place, [{ content: Buffer.from(text) }]);
  const folder = await format.open(place, {});
  if (job.flag) await folder.changeFlags(job.flag.uids, { add: job.flag.add });
  if (job.expunge) await folder.expunge();
  await folder.close();
  return folder.readOnlyReason;
}

export async function doJob(job: Job) {
  const endFault = job.fault && (await injectFault(job.fault, job.path));
  const outcome = await work(job).then(
    (reason) => `done ${reason}`,
    (error) => `failed ${error.code}: ${error.message}`,
  );
  return { outcome, spoilt: endFault?.() ?? false };
}
