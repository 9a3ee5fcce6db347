// The questions that come before the composer opens.
import type { MessageSource } from '../../message/mime-part.js';
import { readHeader } from '../../message/parts.js';
import { inTurn } from '../../services/actions/in-turn.js';
import { currentNewsgroup } from '../../services/compose/news.js';
import { type Original, replyDraft } from '../../services/compose/reply.js';
import { type MessageRef, sourceOf } from '../../store/message-ref.js';
import { calledOff } from '../actions/wording.js';
import type { ScreenContext } from '../context.js';
import { confirm } from '../prompts/choose.js';
import { askHowToReply } from './reply-questions.js';
import { offerDrafts } from './resuming.js';

export async function startComposing(context: ScreenContext): Promise<void> {
  const { ui, go, services } = context;
  const outcome = await offerDrafts(context);
  if (outcome === 'resumed') return;
  const group = currentNewsgroup(services);
  const posts =
    outcome === 'cancelled'
      ? null
      : group !== null && (await confirm(ui, `Post to current newsgroup (${group})?`, true));
  if (posts === null) return ui.say('Composition cancelled');
  const fresh = await ui.busy('Signing', () => services.drafter.fresh());
  return go.compose(posts && group ? { ...fresh, newsgroups: group } : fresh);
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

async function replyTo(context: ScreenContext, originals: readonly Original[]): Promise<boolean> {
  const { ui, go, services } = context;
  const answers = await askHowToReply(context, originals);
  if (!answers) return calledOff(ui, 'Reply');
  const draft = await ui.busy('Fetching', (signal) =>
    replyDraft(services, originals, answers.choices, signal),
  );
  const composing = go.compose(draft);
  if (answers.remark) ui.say(answers.remark);
  await composing;
  return true;
}

export function forwardMessages(context: ScreenContext, messages: readonly MessageRef[]): Promise<boolean> {
  const { ui, services } = context;
  return messages.length > 1
    ? forward(context, messages, confirm(ui, 'Forward messages as a MIME digest?', true))
    : forward(context, messages, services.settings.feature('forward-as-attachment'));
}

/** Return gives the form that plain Forward does not. */
export function forwardEitherWay(context: ScreenContext, messages: readonly MessageRef[]): Promise<boolean> {
  const preset = !context.services.settings.feature('forward-as-attachment');
  return forward(context, messages, confirm(context.ui, 'Forward message as an attachment?', preset));
}

async function forward(
  { ui, go, services }: ScreenContext,
  messages: readonly MessageRef[],
  answer: boolean | Promise<boolean | null>,
): Promise<boolean> {
  const whole = await answer;
  if (whole === null) return calledOff(ui, 'Forward');
  await go.compose(await ui.busy('Fetching', (signal) => services.drafter.forward(messages, whole, signal)));
  return true;
}
