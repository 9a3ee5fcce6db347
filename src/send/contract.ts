/** Who a message is from and for, whatever its headers say. */
export interface SubmissionEnvelope {
  /** Empty for the null sender. */
  readonly sender: string;
  readonly recipients: readonly string[];
}

export interface Submission {
  readonly envelope: SubmissionEnvelope;
  /** A whole message with any line ends. Transports strip Bcc and the headers that only drafts have. */
  readonly message: Buffer;
}

/** One way for mail to leave. */
export interface Transport {
  /** Resolves once the message is accepted for every recipient. If any is refused, it goes to none. */
  submit(submission: Submission, signal?: AbortSignal): Promise<void>;
  close(): Promise<void>;
}
