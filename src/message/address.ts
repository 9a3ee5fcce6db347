export interface Address {
  /** Decoded, and empty when there is none. */
  readonly name: string;
  readonly address: string;
}
