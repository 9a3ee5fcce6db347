import type { Settings } from '../config/settings.js';
import { type RenderedMessage, renderMessage } from '../message/render/render-message.js';
import { type MessageRef, sourceOf } from '../store/message-ref.js';

/** The message as the viewer, `-show` and a reply's quotation all word it. */
export function readMessage(
  message: MessageRef,
  settings: Settings,
  signal?: AbortSignal,
): Promise<RenderedMessage> {
  return renderMessage(sourceOf(message), { preferPlain: settings.feature('prefer-plain-text') }, signal);
}
