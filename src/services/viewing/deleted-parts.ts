import type { Folder } from '../../store/contract.js';
import type { MessageRef } from '../../store/message-ref.js';

/** Keyed by the open folder, so the marks end when it is closed. They are never stored. */
const marks = new WeakMap<Folder, Map<number, Set<string>>>();

/** The sections that the user has marked to be left out when the message is saved. */
export function deletedParts({ folder, uid }: MessageRef): ReadonlySet<string> {
  return marks.get(folder)?.get(uid) ?? new Set();
}

export function markPartDeleted({ folder, uid }: MessageRef, section: string, isDeleted: boolean): void {
  const messages = marks.get(folder) ?? new Map<number, Set<string>>();
  const sections = messages.get(uid) ?? new Set<string>();
  if (isDeleted) sections.add(section);
  else sections.delete(section);
  marks.set(folder, messages.set(uid, sections));
}
