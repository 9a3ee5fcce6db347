export interface Option {
  /** A word for each value that it takes, as shown in the help. */
  readonly values?: readonly string[];
  readonly repeats?: boolean;
  /** The commands, or `screens`, with which it has an effect; all when absent. Using it elsewhere is an error, never ignored. */
  readonly modes?: readonly string[];
  readonly help: string;
}

export interface CommandOption extends Omit<Option, 'modes'> {
  /** The bare words that may follow, as shown in the help. With `...` there may be several. */
  readonly words?: string;
}

/** The commands that act on chosen messages. */
export const ON_MESSAGES: readonly string[] = ['copy', 'move', 'flag', 'expunge'];
