import type { MessageSource } from '../message/mime-part.js';
import type { Folder } from './contract.js';

/** Names one message for good, since an open folder is bound to its UIDVALIDITY. */
export interface MessageRef {
  readonly folder: Folder;
  readonly uid: number;
}

export function sourceOf({ folder, uid }: MessageRef): MessageSource {
  return {
    structure: (signal) => folder.structure(uid, signal),
    read: (section, signal) => folder.read(uid, section, signal),
  };
}
