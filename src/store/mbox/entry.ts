import type { NewMessage } from '../contract.js';
import { frameMessage } from './framing.js';

/** A message as an mbox holds it but with no flags or UID, for a file such as dead.letter. */
export function mboxEntry(message: Omit<NewMessage, 'flags'>): Buffer {
  return frameMessage(message, null, '\n');
}
