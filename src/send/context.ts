import type { DriverContext } from '../store/contract.js';

export interface TransportContext extends Pick<DriverContext, 'credentials' | 'timeoutMs' | 'trace'> {
  readonly home: string;
  /** What we call ourselves to an SMTP server. The machine's own name, if not given. */
  readonly ehloName?: string;
}
