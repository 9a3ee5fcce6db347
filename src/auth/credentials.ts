import type { Server } from './server.js';

export interface Credentials {
  readonly user: string;
  readonly password: string;
}

/** Where log-ins come from. */
export interface CredentialSource {
  /**
   * `refusals` counts the log-ins that the server has just turned down. Resolves to null when there is nothing
   * else to try, and the driver then reports the server's refusal.
   */
  get(server: Server, refusals: number, signal?: AbortSignal): Promise<Credentials | null>;
}
