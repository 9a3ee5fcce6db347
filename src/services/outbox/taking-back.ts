// Taking a message out of the outbox, to change it or to give it up.
import { showAddress } from '../../message/address.js';
import { decodeDraft } from '../compose/draft-format.js';
import type { Draft } from '../compose/draft.js';
import { fromStorable, storable } from '../compose/origin.js';
import { expandField } from '../compose/recipients.js';
import type { Services } from '../services.js';
import type { Outbox } from './outbox.js';
import { fileCopy, UNFILED_COPIES } from './paperwork.js';
import type { SpooledParcel } from './parcel.js';
import { hasGone, type Progress } from './progress.js';
import type { Queued } from './queue.js';

/**
 * The message stays, unsendable, until `edit` has put the draft somewhere else. `original` is the draft as the
 * composer had it, if that is still known.
 */
export function editQueued(
  services: Services,
  queued: Queued,
  original: Draft | undefined,
  edit: (draft: Draft) => Promise<void>,
): Promise<void> {
  return services.outbox.withParcel(queued, async (parcel) => {
    const { progress } = parcel;
    const draft = original && !hasGone(progress) ? original : await storedDraft(services, parcel);
    if (progress.status === 'waiting' || progress.status === 'stalled') await parcel.save({ status: 'held' });
    await services.outbox.look();
    await edit({ ...draft, autosaveId: undefined });
    await keepSentCopy(services, parcel);
    await parcel.remove();
  });
}

/** A postponed draft stays in its folder until it has gone, so it can be resumed while it waits here. */
export function isQueuedAlready(outbox: Outbox, { resumedFrom }: Draft): boolean {
  if (!resumedFrom) return false;
  const wanted = JSON.stringify(storable(resumedFrom));
  return outbox.queued.some(
    ({ progress }) =>
      progress.status !== 'held' &&
      progress.status !== 'refused' &&
      JSON.stringify(progress.paperwork.resumedFrom) === wanted,
  );
}

/** Gives the file that the message is kept in. */
export function dropQueued(services: Services, queued: Queued): Promise<string> {
  return services.outbox.withParcel(queued, async (parcel) => {
    const { status, hasDraft } = parcel.progress;
    let keptIn = await keepSentCopy(services, parcel);
    if (status !== 'sent') {
      const unsent = hasDraft ? await storedDraft(services, parcel) : (await parcel.load()).message;
      await services.drafts.keepUnsent(unsent);
      keptIn = '~/dead.letter';
    }
    await parcel.remove();
    return keptIn ?? 'the folder for sent mail';
  });
}

/** So that sending the draft again gives nobody a second copy. */
export async function forThoseLeft(services: Services, draft: Draft, progress: Progress): Promise<Draft> {
  if (!hasGone(progress)) return draft;
  const left = async (typed: string): Promise<string> =>
    (await expandField(services, typed)).addresses
      .filter(({ address }) => !progress.accepted.includes(address))
      .map(showAddress)
      .join(', ');
  return {
    ...draft,
    to: await left(draft.to),
    cc: await left(draft.cc),
    bcc: await left(draft.bcc),
    lcc: await left(draft.lcc),
    newsgroups: progress.newsgroups.join(', '),
    messageId: undefined,
  };
}

async function storedDraft(services: Services, parcel: SpooledParcel): Promise<Draft> {
  const { origin, resumedFrom, files = [] } = parcel.progress.paperwork;
  const decoded = await decodeDraft(await parcel.read('draft'), services.drafter.bare());
  const draft = {
    ...decoded,
    delivery: parcel.options,
    origin: origin && fromStorable(origin),
    resumedFrom: resumedFrom && fromStorable(resumedFrom),
    attachments: decoded.attachments.map((attachment, index) => ({
      ...attachment,
      removeAfterSending: files.find(({ position }) => position === index)?.path,
    })),
  };
  return forThoseLeft(services, draft, parcel.progress);
}

async function keepSentCopy(services: Services, parcel: SpooledParcel): Promise<string | null> {
  const { progress } = parcel;
  if (!hasGone(progress) || !progress.paperwork.fcc) return null;
  return fileCopy(services, await parcel.sentCopy(), UNFILED_COPIES, true);
}
