import type { NewMessage } from '../contract.js';
import { fromFraming } from './from-framing.js';
import { frameMessage } from './stored-form.js';

/** A message as an mbox holds it but with no flags or UID, for a file such as dead.letter. */
export function mboxEntry(message: Omit<NewMessage, 'flags'>): Buffer {
  return frameMessage(fromFraming, message, null, '\n');
}
