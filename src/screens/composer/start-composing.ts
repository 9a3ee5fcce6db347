// The questions that come before the composer opens.
import { readHeader } from '../../message/parts.js';
import type { DraftShelf, WaitingDraft } from '../../services/compose/draft-store.js';
import {
  hasOtherRecipients,
  hasOwnReplyTo,
  type ReplyChoices,
} from '../../services/compose/reply-recipients.js';
import { type MessageRef, sourceOf } from '../../store/message-ref.js';
import { safeText } from '../../text/safe-text.js';
import { fit } from '../../text/width.js';
import type { ScreenContext } from '../context.js';
import { smartDate } from '../messages/index-row.js';
import { pick } from '../parts/picker.js';
import { type Choice, choose, confirm } from '../prompts/choose.js';

const SHELVES: readonly DraftShelf[] = ['interrupted', 'postponed'];

const AUDIENCES: readonly Choice<ReplyChoices['audience']>[] = [
  { key: 'Y', label: 'Yes', value: 'all', help: 'Copy everyone else who got it' },
  { key: 'N', label: 'No', value: 'sender', help: 'Only the sender' },
  { key: 'P', label: 'Preserve', value: 'preserve', help: 'Everyone, with To and Cc as they were' },
];

export async function startComposing({
  ui,
  go,
  services: { drafts, drafter },
}: ScreenContext): Promise<void> {
  for (const shelf of SHELVES) {
    // A drafts folder that is out of reach is no reason not to write something new.
    const waiting = await ui
      .busy('Looking for drafts', (signal) => drafts.waiting(shelf, signal))
      .catch((error: unknown) => {
        ui.report(error);
        return [];
      });
    const [first, second] = waiting;
    if (!first) continue;
    const resumes = await confirm(ui, `Continue ${shelf} composition (answering "No" won't erase it)?`, true);
    if (resumes === false) continue;
    const chosen =
      resumes && (second ? await pick(ui, `${shelf.toUpperCase()} MESSAGES`, waiting, draftRow) : first);
    if (!chosen) return ui.say('Composition cancelled');
    return go.compose(await ui.busy('Fetching', (signal) => drafts.resume(chosen, drafter.bare(), signal)));
  }
  return go.compose(await drafter.fresh());
}

export async function startReply({ ui, go, services }: ScreenContext, message: MessageRef): Promise<void> {
  const { settings, identity, drafter } = services;
  const cancelled = (): void => ui.say('Reply cancelled');
  const header = await ui.busy('Fetching', (signal) => readHeader(sourceOf(message), undefined, signal));

  const quote =
    settings.feature('include-text-in-reply') ||
    (await confirm(ui, 'Include original message in Reply?', false));
  if (quote === null) return cancelled();
  const useReplyTo =
    !hasOwnReplyTo(header) ||
    settings.feature('reply-always-uses-reply-to') ||
    (await confirm(ui, 'Use "Reply-To:" address instead of "From:" address?', true));
  if (useReplyTo === null) return cancelled();
  const audience = hasOtherRecipients(header, useReplyTo, identity)
    ? await choose(ui, 'Reply to all recipients?', AUDIENCES, 'sender')
    : 'sender';
  if (audience === null) return cancelled();

  const choices = { quote, useReplyTo, audience };
  await go.compose(await ui.busy('Fetching', (signal) => drafter.reply(message, header, choices, signal)));
}

export async function startForward({ ui, go, services }: ScreenContext, message: MessageRef): Promise<void> {
  await go.compose(await ui.busy('Fetching', (signal) => services.drafter.forward(message, signal)));
}

function draftRow({ summary: { header, received } }: WaitingDraft, columns: number): string {
  const to = fit(safeText(`To: ${header.text('to')}`), Math.floor(columns / 3));
  return `  ${smartDate(received, new Date()).padEnd(10)}${to}  ${header.text('subject')}`;
}
