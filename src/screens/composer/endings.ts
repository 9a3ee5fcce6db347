// The three ways out of the composer. It closes only once the draft is sent or kept, or the user gives it up.
import { counted } from '../../text/plural.js';
import { type Choice, choose } from '../prompts/choose.js';
import type { Command } from '../shell/command.js';
import type { Composer } from './composer.js';

export const send: Command<Composer> = {
  name: 'send',
  keys: ['^X'],
  label: 'Send',
  help: 'Send the message',
  async run(composer) {
    const { ui } = composer;
    const { settings, sender, openFolders } = composer.context.services;
    await composer.settleAll();
    const { draft } = composer;
    if (draft.to + draft.cc + draft.bcc === '')
      return ui.alert('No recipients: put an address in To, Cc or Bcc');
    const flowed = settings.feature('send-without-confirm') || (await askToSend(composer));
    if (flowed === null) return ui.say('No message sent');

    const { fcc, warnings, recipients } = await ui.busy('Sending mail', (signal) =>
      sender.send(draft, flowed, signal),
    );
    const whom = recipients.length > 1 ? ` to ${counted(recipients.length, 'recipient')}` : '';
    ui.say(`Message sent${whom}${fcc ? ` and copied to "${fcc}"` : ''}`);
    for (const warning of warnings) ui.alert(warning);
    composer.close();
    void openFolders.check();
  },
};

export const postpone: Command<Composer> = {
  name: 'postpone',
  keys: ['^O'],
  label: 'Postpone',
  help: 'Put the message aside; Compose offers it again',
  async run(composer) {
    const { ui } = composer;
    const { drafts } = composer.context.services;
    // A draft may be put aside with its mistakes in it.
    await composer.settleAll().catch(() => undefined);
    const { draft } = composer;
    await ui.busy('Postponing', (signal) => drafts.postpone(draft, signal));
    await closeAndRelease(composer, 'Composition postponed. Select Compose to resume');
  },
};

export const cancel: Command<Composer> = {
  name: 'cancel',
  keys: ['^C'],
  label: 'Cancel',
  help: 'Give the message up; a copy is left in ~/dead.letter',
  async run(composer) {
    const { ui, draft } = composer;
    const { drafts, settings } = composer.context.services;
    if (!(await askToAbandon(composer, 'Cancel message (answering "%" will abandon your mail message) ?')))
      return;

    const isWorthKeeping = draft.text.trim() !== '' || draft.subject !== '' || draft.attachments.length > 0;
    let isKept = isWorthKeeping && !settings.feature('quell-dead-letter-on-cancel');
    try {
      if (isKept) await drafts.keepCancelled(draft);
    } catch (error) {
      ui.report(error);
      if (!(await askToAbandon(composer, 'No copy could be kept. Answer "%" to abandon it anyway :'))) return;
      isKept = false;
    }
    await closeAndRelease(composer, `Message cancelled${isKept ? ' and copied to "dead.letter" file' : ''}`);
  },
};

async function closeAndRelease({ ui, context, draft, close }: Composer, outcome: string): Promise<void> {
  const releasing = ui.busy('Removing the earlier draft', () => context.services.drafts.release(draft));
  await releasing.catch((error: unknown) => ui.report(error));
  ui.say(outcome);
  close();
}

/** Whether to send the text flowed, or null for not sending. */
async function askToSend({ ui, context }: Composer): Promise<boolean | null> {
  const canFlow = !context.services.settings.feature('quell-flowed-text');
  for (let flowed = canFlow; ; flowed = !flowed) {
    const help = "Switch between lines that the reader's program may rewrap and lines that stay as typed";
    const choices: Choice<'yes' | 'no' | 'toggle'>[] = [
      { key: 'Y', label: 'Yes', value: 'yes' },
      { key: 'N', label: 'No', value: 'no' },
      ...(canFlow ? [{ key: '^V', label: flowed ? 'NoFlow' : 'Flow', value: 'toggle' as const, help }] : []),
    ];
    const answer = await choose(
      ui,
      `Send message${canFlow && !flowed ? ' (not flowed)' : ''}?`,
      choices,
      'yes',
    );
    if (answer !== 'toggle') return answer === 'yes' ? flowed : null;
  }
}

/** Not Y, by default, so that a habit of answering yes cannot throw a message away. */
function askToAbandon({ ui, context }: Composer, question: string): Promise<boolean | null> {
  const [key, label] = context.services.settings.feature('compose-cancel-confirm-uses-yes')
    ? ['Y', 'Yes']
    : ['C', 'Confirm'];
  const choices = [
    { key, label, value: true },
    { key: 'N', label: 'No', value: false },
  ];
  return choose(ui, question.replace('%', label), choices, false);
}
