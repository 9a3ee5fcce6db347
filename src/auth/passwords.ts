import { runCommand } from '../system/child-process.js';
import { cancelled, MailError, throwIfCancelled } from '../system/errors.js';
import type { Credentials, CredentialSource } from './credentials.js';
import { serverLabel } from './parse-server.js';
import type { Server } from './server.js';

/** As in Pine; more tries in a row can get an account locked. */
const MAX_TRIES = 3;

/** Asks the user. Null means that they cancelled. */
export interface LoginPrompter {
  /** Told of a refusal before the next questions. */
  refused(server: Server, user: string): void;
  askUser(server: Server, suggested: string, signal?: AbortSignal): Promise<string | null>;
  askPassword(server: Server, user: string, signal?: AbortSignal): Promise<string | null>;
}

export interface PasswordOptions {
  readonly passwordCommand: string | undefined;
  /** The log-in name for a server with no `/user`. */
  readonly defaultUser: string;
  readonly environment: NodeJS.ProcessEnv;
}

/** Log-ins from `password-command` or from the user, kept in memory until a server refuses them. */
export class Passwords implements CredentialSource {
  /** Null while there is no screen to ask on. */
  prompter: LoginPrompter | null = null;
  private readonly remembered = new Map<string, Credentials>();

  constructor(private readonly options: PasswordOptions) {}

  async get(server: Server, refusals: number, signal?: AbortSignal): Promise<Credentials | null> {
    throwIfCancelled(signal);
    const key = JSON.stringify([server.service, serverLabel(server), server.user, server.authUser]);
    const last = this.remembered.get(key);
    if (last && refusals === 0) return last;
    this.remembered.delete(key);
    if (refusals >= MAX_TRIES) return null;

    const credentials = await this.obtain(server, refusals, last, signal);
    if (credentials) this.remembered.set(key, credentials);
    return credentials;
  }

  private async obtain(
    server: Server,
    refusals: number,
    refused: Credentials | undefined,
    signal: AbortSignal | undefined,
  ): Promise<Credentials | null> {
    const user = server.user ?? refused?.user ?? this.options.defaultUser;
    const { passwordCommand } = this.options;
    // Run once more after a refusal: what it printed earlier may have been a token that has since expired.
    if (passwordCommand && refusals <= 1) {
      const password = await this.run(passwordCommand, server, user, signal);
      if (password !== refused?.password) return { user, password };
    }
    if (this.prompter) return ask(this.prompter, server, user, refusals > 0, signal);
    if (refusals > 0) return null;
    const account = `${server.authUser ?? user} at ${serverLabel(server)}`;
    throw new MailError(
      'auth',
      `No password for ${account}: set password-command to a command that prints it`,
    );
  }

  private async run(
    command: string,
    server: Server,
    user: string,
    signal: AbortSignal | undefined,
  ): Promise<string> {
    const environment = {
      ...this.options.environment,
      PINYON_HOST: server.host,
      PINYON_PORT: String(server.port),
      PINYON_USER: server.authUser ?? user,
      PINYON_SERVICE: server.service,
    };
    const result = await runCommand(command, { environment, signal });
    if (result.status !== 0) {
      const ending = result.signal ? `ended by ${result.signal}` : `exit status ${result.status}`;
      const complaint = result.stderr.trim().split(/\r?\n/).at(-1);
      throw new MailError('auth', `password-command failed (${ending})${complaint ? `: ${complaint}` : ''}`);
    }
    // A command that prints a file passes on the byte order mark and line ends that its editor put there.
    const [password] = new TextDecoder().decode(result.stdout).split(/[\r\n]/, 1);
    if (!password) throw new MailError('auth', 'password-command printed no password on its first line');
    return password;
  }
}

async function ask(
  prompter: LoginPrompter,
  server: Server,
  suggested: string,
  refused: boolean,
  signal: AbortSignal | undefined,
): Promise<Credentials> {
  if (refused) prompter.refused(server, server.authUser ?? suggested);
  const answer = server.user ?? (await prompter.askUser(server, suggested, signal));
  if (answer === null) throw cancelled();
  const user = answer || suggested;
  const password = await prompter.askPassword(server, server.authUser ?? user, signal);
  if (password === null) throw cancelled();
  return { user, password };
}
