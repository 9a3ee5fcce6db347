import type { Address } from '../message/address.js';
import type { DeliveryOptions, SubmitProgress } from '../send/contract.js';
import type { HeaderRules } from '../send/header-rules.js';
import type { Cancellable, MailStoreOptions } from './options.js';

type Shared = 'logIn' | 'logInTries' | 'requireEncryption' | 'timeoutMs' | 'trace';

export interface MailerOptions extends Pick<MailStoreOptions, Shared> {
  /** Tried in turn: `host[:port][/flag...]`, or `>directory` for a spool. */
  readonly servers?: string | readonly string[];
  /** A command line, used when there are no servers. */
  readonly sendmail?: string;
  /** For `post`, as `host[:port][/flag...]`. */
  readonly newsServer?: string;
  /** What to call this machine to an SMTP server. */
  readonly ehloName?: string;
}

export interface WatchedCall extends Cancellable {
  readonly onProgress?: (progress: SubmitProgress) => void;
}

export interface PostOptions extends WatchedCall {
  /** For a message that has no From header. */
  readonly from?: string | Address;
  readonly headers?: HeaderRules;
}

export interface SendOptions extends PostOptions, DeliveryOptions {
  /** Bare addresses, in place of those in the header. */
  readonly recipients?: string | readonly string[];
}
