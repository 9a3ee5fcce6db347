import { checkArticleSubject } from '../../services/compose/outgoing.js';
import { missingAttachment } from '../../services/editing/attachment-mention.js';
import { confirm } from '../prompts/choose.js';
import type { Composer } from './composer.js';
import { checkSpelling } from './spelling.js';

/** The last looks at a draft. False if the user goes back to it, and then the cursor is where the work is. */
export async function beforeSending(composer: Composer): Promise<boolean> {
  const { ui } = composer;
  const { settings } = ui;
  checkArticleSubject(composer.draft);
  if (settings.feature('spell-check-before-sending') && !(await passesSpelling(composer))) return false;

  const { draft } = composer;
  const sendsAnyway = async (trouble: string, field: 'subject' | 'attachments'): Promise<boolean> => {
    if (await confirm(ui, `${trouble}. Send anyway?`, false)) return true;
    await composer.focus(field);
    return false;
  };

  const lacksSubject = settings.feature('warn-if-blank-subject') && draft.subject === '';
  if (lacksSubject && !(await sendsAnyway('No Subject', 'subject'))) return false;
  const mention = settings.feature('warn-if-attachment-missing')
    ? missingAttachment(draft, settings.text('reply-indent-string'))
    : null;
  return mention === null || sendsAnyway(`You wrote "${mention}", but nothing is attached`, 'attachments');
}

/** A speller that will not run must not make a message impossible to send. */
async function passesSpelling(composer: Composer): Promise<boolean> {
  const { ui } = composer;
  const isChecked = await checkSpelling(composer).catch((error: unknown) => ui.report(error));
  return (
    isChecked === true ||
    (await confirm(ui, 'The spelling check did not finish. Send anyway?', false)) === true
  );
}
