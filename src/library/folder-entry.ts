export interface FolderEntry {
  /** In full, as the other calls take it. */
  readonly name: string;
  readonly delimiter: string | null;
  /** IMAP's: `\Noselect` for a directory, `\HasChildren`, `\Sent`, ... */
  readonly attributes: readonly string[];
}

export interface FolderNode extends FolderEntry {
  readonly children: FolderNode[];
}
