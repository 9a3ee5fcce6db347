// The questions that come before the composer opens.
import type { MessageSource } from '../../message/mime-part.js';
import { readHeader } from '../../message/parts.js';
import { inTurn } from '../../services/actions/in-turn.js';
import type { DraftShelf, WaitingDraft } from '../../services/compose/draft-store.js';
import type { Original } from '../../services/compose/drafter.js';
import {
  hasOtherRecipients,
  hasOwnReplyTo,
  type ReplyChoices,
} from '../../services/compose/reply-recipients.js';
import { type MessageRef, sourceOf } from '../../store/message-ref.js';
import { counted } from '../../text/plural.js';
import { safeText } from '../../text/safe-text.js';
import { fit } from '../../text/width.js';
import { calledOff } from '../actions/wording.js';
import type { ScreenContext } from '../context.js';
import { smartDate } from '../index/format/date-tokens.js';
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

/** One answer to one message or several. False when the user cancels before the composer opens. */
export async function replyToMessages(
  context: ScreenContext,
  messages: readonly MessageRef[],
): Promise<boolean> {
  const originals = await context.ui.busy('Fetching', async (signal) => {
    const fetched: Original[] = [];
    for await (const stored of inTurn(messages, signal)) {
      const source = sourceOf(stored);
      fetched.push({ source, header: await readHeader(source, undefined, signal), stored });
    }
    return fetched;
  });
  return replyTo(context, originals);
}

export async function replyToEnclosed(context: ScreenContext, source: MessageSource): Promise<boolean> {
  const header = await context.ui.busy('Fetching', (signal) => readHeader(source, undefined, signal));
  return replyTo(context, [{ source, header }]);
}

async function replyTo(
  { ui, go, services }: ScreenContext,
  originals: readonly Original[],
): Promise<boolean> {
  const { settings, identity, drafter } = services;
  const headers = originals.map(({ header }) => header);
  const them = headers.length > 1 ? counted(headers.length, 'original message') : 'original message';

  const quote =
    settings.feature('include-text-in-reply') || (await confirm(ui, `Include ${them} in Reply?`, false));
  if (quote === null) return calledOff(ui, 'Reply');
  const useReplyTo =
    !headers.some(hasOwnReplyTo) ||
    settings.feature('reply-always-uses-reply-to') ||
    (await confirm(ui, 'Use "Reply-To:" address instead of "From:" address?', true));
  if (useReplyTo === null) return calledOff(ui, 'Reply');
  const audience = hasOtherRecipients(headers, useReplyTo, identity)
    ? await choose(ui, 'Reply to all recipients?', AUDIENCES, 'sender')
    : 'sender';
  if (audience === null) return calledOff(ui, 'Reply');

  const choices = { quote, useReplyTo, audience };
  await go.compose(await ui.busy('Fetching', (signal) => drafter.reply(originals, choices, signal)));
  return true;
}

export async function forwardMessages(
  { ui, go, services }: ScreenContext,
  messages: readonly MessageRef[],
): Promise<boolean> {
  const whole =
    messages.length > 1
      ? await confirm(ui, 'Forward messages as a MIME digest?', true)
      : services.settings.feature('forward-as-attachment');
  if (whole === null) return calledOff(ui, 'Forward');
  await go.compose(await ui.busy('Fetching', (signal) => services.drafter.forward(messages, whole, signal)));
  return true;
}

function draftRow({ summary: { header, received } }: WaitingDraft, columns: number): string {
  const to = fit(safeText(`To: ${header.text('to')}`), Math.floor(columns / 3));
  return `  ${smartDate(received, new Date()).padEnd(10)}${to}  ${header.text('subject')}`;
}
