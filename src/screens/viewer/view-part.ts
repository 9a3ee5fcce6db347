import { isReadableText, isReport } from '../../message/render/part-choice.js';
import type { ListedPart } from '../../message/render/part-list.js';
import { renderPart } from '../../message/render/render-message.js';
import { screenOptions } from '../../services/reading.js';
import type { Attachment } from '../../services/viewing/part-content.js';
import { holdsMessage, isLongText, isText, partText, renderInner } from '../../services/viewing/part-text.js';
import { mimeTypes, partViewer, viewerOutput, withLikelyType } from '../../services/viewing/part-viewers.js';
import { headerMode } from '../../services/views/header-mode.js';
import type { ScreenContext } from '../context.js';
import { confirm } from '../prompts/choose.js';
import { showDocument, showPlainText } from './document-screen.js';
import { startViewer } from './follow-link.js';
import { bodyParagraphs, messageParagraphs } from './message-text.js';

const TEXT_TITLE = 'ATTACHED TEXT';

/** Opens an attachment index on the parts of an enclosed message. */
type ListParts = (parts: readonly ListedPart[]) => Promise<void>;

/** Text and enclosed messages are shown here, and anything else by the program that mailcap names. */
export async function viewPart(
  context: ScreenContext,
  given: Attachment,
  listParts: ListParts,
): Promise<void> {
  if (holdsMessage(given.part)) return viewMessage(context, given, listParts);
  const part = withLikelyType(given.part, await mimeTypes(context.services));
  const attachment = { ...given, part };
  if (holdsMessage(part)) return viewMessage(context, attachment, listParts);
  if (isReadableText(part) || isReport(part)) return viewText(context, attachment);
  if (await viewOutside(context, attachment)) return;
  if (isText(part)) return viewText(context, attachment);
  sayNoViewer(context, part.type);
}

export function sayNoViewer({ ui }: ScreenContext, type: string): void {
  ui.say(`No mailcap entry shows ${type}. Press S to save it in a file`);
}

/** False if no program is set up for the part. */
export async function viewOutside(context: ScreenContext, attachment: Attachment): Promise<boolean> {
  const { ui, services } = context;
  const viewer = await ui.busy('Fetching', (signal) => partViewer(services, attachment, signal));
  if (!viewer) return false;
  const answer = confirm(ui, 'View selected attachment?', true);
  ui.say(`This will run: ${viewer.name}`);
  if (!(await answer)) {
    viewer.cleanUp?.();
    ui.say('Attachment not opened');
  } else if (viewer.isPaged) {
    const text = await ui.busy('Converting', (signal) => viewerOutput(viewer, signal));
    await showPlainText(context, TEXT_TITLE, `part ${attachment.number}`, text);
  } else {
    await startViewer(ui, viewer);
  }
  return true;
}

async function viewText(context: ScreenContext, attachment: Attachment): Promise<void> {
  const { ui, services } = context;
  const { source, part, number } = attachment;
  const name = `part ${number}`;
  const text = (signal: AbortSignal): Promise<string> => partText(attachment, services.settings, signal);
  if (isLongText(part)) return showPlainText(context, TEXT_TITLE, name, await ui.busy('Fetching', text));
  const lines = await ui.busy('Fetching', (signal) =>
    renderPart(source, part, screenOptions(services.settings), signal),
  );
  return showDocument(context, { title: TEXT_TITLE, name, text, paragraphs: () => bodyParagraphs(lines) });
}

async function viewMessage(
  context: ScreenContext,
  attachment: Attachment,
  listParts: ListParts,
): Promise<void> {
  const { ui, services } = context;
  const { settings } = services;
  const rendered = await ui.busy('Fetching', (signal) =>
    renderInner(attachment, screenOptions(settings), signal),
  );
  return showDocument(context, {
    title: 'ATTACHED MESSAGE',
    name: `part ${attachment.number}`,
    paragraphs: () => messageParagraphs(rendered, settings, headerMode(services).full),
    text: (signal) => partText(attachment, settings, signal),
    parts: {
      list: () => listParts(rendered.parts),
      view: (part) => viewPart(context, { ...part, message: attachment.message }, listParts),
    },
  });
}
