// What a user does about a message that has not gone.
import type { Draft } from '../../services/compose/draft.js';
import type { Queued } from '../../services/outbox/queue.js';
import { editQueued } from '../../services/outbox/taking-back.js';
import type { ScreenContext } from '../context.js';
import { type Choice, choose, confirm } from '../prompts/choose.js';

const STAYS = 'It stays in the outbox, and is not sent unasked';
const VERDICTS: readonly Choice<'lost' | 'arrived' | 'later'>[] = [
  { key: 'Y', label: 'Yes', value: 'lost', help: 'Send it again, though it may then arrive twice' },
  { key: 'N', label: 'No', value: 'later', help: 'Leave it in the outbox until you know' },
  { key: 'K', label: 'Known Sent', value: 'arrived', help: 'It did arrive: only file the sent copy' },
];

export function subjectOf({ progress }: Pick<Queued, 'progress'>): string {
  return progress.subject ? `"${progress.subject}"` : 'The message';
}

export function isInDoubt({ progress: { status } }: Queued): boolean {
  return status === 'unknown' || status === 'committed';
}

/** The outcome is told as the outbox's news. */
export async function retryNow({ ui, services }: ScreenContext, queued: Queued): Promise<void> {
  const older = 'It was being edited, and a newer draft may exist. Send this older text?';
  if (queued.progress.status === 'held' && !(await confirm(ui, older, false))) return ui.say(STAYS);
  const question = `${subjectOf(queued)} may or may not have been sent. Send it again?`;
  const verdict = isInDoubt(queued) ? await choose(ui, question, VERDICTS, 'later') : undefined;
  if (verdict === null || verdict === 'later') return ui.say(STAYS);
  await ui.busy('Sending mail', (signal) => services.outbox.retry(queued, signal, verdict));
}

export function backToDraft(
  { go, services }: ScreenContext,
  queued: Queued,
  original?: Draft,
): Promise<void> {
  return editQueued(services, queued, original, (draft) => go.compose(draft));
}
