import { rename, rm } from 'node:fs/promises';
import { syncDirectory } from '../../system/durable-write.js';
import { MailError } from '../../system/errors.js';
import { Slices } from '../../system/slices.js';
import { type ByteSource, bytesOf } from './file-bytes.js';
import { Journal, type JournalledFile, openInAlpine, type Plan } from './journal.js';
import { finishRewrite } from './rewrite.js';

export interface Recovery {
  /** False while another program relies on bytes that the change would move or replace. */
  mayFinish(file: JournalledFile, plan: Plan): boolean;
  /**
   * Adds to the file those messages between `start` and `end` of its old content that it lacks. False if there
   * is no message there at all, as when the path has since been given to a folder of another format.
   */
  rescue(file: JournalledFile, old: ByteSource, start: number, end: number): Promise<boolean>;
}

type Progress = 'not-begun' | 'under-way' | 'finished' | 'overtaken';

/** Deals with whatever a crash left. May itself be interrupted at any point. */
export async function recover(file: JournalledFile, recovery: Recovery): Promise<void> {
  for (const draft of file.journals.find('draft')) await rm(draft, { force: true });
  await forEachJournal(file.journals.find('journal'), async (journal) => {
    const progress = await survey(file, journal);
    if (progress === 'under-way') {
      if (!recovery.mayFinish(file, journal.plan)) throw openInAlpine(file.path);
      await finishRewrite(file, journal);
    } else if (progress === 'overtaken' && journal.plan.movedFrom < journal.plan.oldSize) {
      await rename(journal.path, journal.path.replace(/journal$/, 'rescue'));
      await syncDirectory(file.journals.directory);
    } else await journal.discard();
  });
  await forEachJournal(file.journals.find('rescue'), async (journal) => {
    if (!(await recovery.rescue(file, journal.before, journal.plan.movedFrom, journal.plan.oldSize))) {
      throw new MailError('format', `The journal ${journal.path} holds mail in another format`);
    }
    await journal.discard();
  });
}

async function forEachJournal(paths: string[], work: (journal: Journal) => Promise<void>): Promise<void> {
  for (const path of paths) {
    const journal = await Journal.load(path);
    try {
      await work(journal);
    } finally {
      await journal.close();
    }
  }
}

/** `overtaken` means that another program has rewritten the file since, so the journal's offsets are void. */
async function survey(file: JournalledFile, journal: Journal): Promise<Progress> {
  const { oldSize, newSize, mustFinish } = journal.plan;
  const slices = new Slices(undefined);
  let [isOld, isNew, isMixture] = [true, true, true];
  for (const [start, end] of journal.windows(0, Infinity)) {
    const found = bytesOf(file.handle.fd)(start, end);
    const [before, after] = [journal.before(start, end), journal.after(start, end)];
    isOld &&= agreeFor(oldSize - start, found, before);
    isNew &&= agreeFor(newSize - start, found, after);
    isMixture &&= found.length === end - start && isEachByteOf(found, before, after);
    if (slices.due) await slices.pause();
  }
  const hasGrown = isMixture && newSize > oldSize;
  if (isOld && !hasGrown && !mustFinish) return 'not-begun';
  if (isMixture) return 'under-way';
  return isNew ? 'finished' : 'overtaken';
}

function agreeFor(length: number, found: Buffer, expected: Buffer): boolean {
  return length <= 0 || found.subarray(0, length).equals(expected.subarray(0, length));
}

function isEachByteOf(found: Buffer, before: Buffer, after: Buffer): boolean {
  if (found.equals(before) || found.equals(after)) return true;
  return found.every((byte, index) => byte === before[index] || byte === after[index]);
}
