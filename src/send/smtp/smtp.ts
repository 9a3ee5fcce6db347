import { explainConnectionError } from '../../auth/connection-errors.js';
import type { Credentials, CredentialSource } from '../../auth/credentials.js';
import { serverLabel } from '../../auth/parse-server.js';
import type { Server } from '../../auth/server.js';
import { mayLogInUnencrypted, unencryptedLoginError } from '../../auth/tls-options.js';
import { errorCode, MailError } from '../../system/errors.js';
import type { Submission } from '../contract.js';
import { openSession } from './connect.js';
import { replyOf, type SmtpSession } from './session.js';
import { transfer } from './transaction.js';

interface SmtpContext {
  readonly credentials: CredentialSource;
  readonly timeoutMs: number;
}

export async function sendBySmtp(
  server: Server,
  submission: Submission,
  { credentials, timeoutMs }: SmtpContext,
  signal?: AbortSignal,
): Promise<void> {
  if (server.service !== 'smtp') {
    throw new MailError(
      'config',
      `smtp-server names ${serverLabel(server)} with /${server.service}, which cannot send`,
    );
  }
  let session = await openSession(server, timeoutMs, signal);
  try {
    let refusal: MailError | null = null;
    for (let refusals = 0; wantsLogin(server); refusals++) {
      // Before asking, so that nobody types a password that cannot be used.
      chooseMechanism(session, server);
      const login = await credentials.get(server, refusals, signal);
      if (login === null) throw refusal ?? new MailError('auth', `No password for ${serverLabel(server)}`);
      // Servers hang up after a wrong password, and while a slow one is typed.
      if (refusal !== null || session.closed) {
        session.quit();
        session = await openSession(server, timeoutMs, signal);
      }
      refusal = await tryLogin(session, server, login);
      if (refusal === null) break;
    }
    await transfer(session, submission, serverLabel(server));
  } finally {
    session.quit();
  }
}

function wantsLogin({ user, authUser, mechanism, anonymous }: Server): boolean {
  return !anonymous && (user ?? authUser ?? mechanism) !== null;
}

function chooseMechanism(session: SmtpSession, server: Server): string {
  if (!session.encrypted && !mayLogInUnencrypted(server)) throw unencryptedLoginError(server);
  const wanted = server.authUser === null ? server.mechanism : 'PLAIN';
  const mechanism = session.mechanisms.find((offered) => wanted === null || offered === wanted);
  if (mechanism !== undefined) return mechanism;
  const reason =
    session.mechanisms.length === 0
      ? 'it offers no log-in by password; try /submit or /ssl, or leave out /user'
      : `${wanted} cannot be used with it, only ${session.mechanisms.join(', ')}`;
  throw new MailError('unsupported', `Cannot log in to ${serverLabel(server)}: ${reason}`);
}

/** Resolves to the refusal if another password might do better, and to null once logged in. */
async function tryLogin(session: SmtpSession, server: Server, login: Credentials): Promise<MailError | null> {
  const user = server.authUser ?? login.user;
  const actingFor = server.authUser === null ? '' : login.user;
  try {
    await session.logIn({
      mechanism: chooseMechanism(session, server),
      user,
      password: login.password,
      actingFor,
    });
    return null;
  } catch (error) {
    const reply = replyOf(error);
    if (reply === null && errorCode(error) !== 'EAUTH') throw explainConnectionError(error, server);
    const refusal = new MailError(
      'auth',
      `${serverLabel(server)} refused the log-in of ${user}: ${reply?.text ?? 'the password is empty'}`,
      { cause: error, temporary: reply?.temporary ?? false },
    );
    if (refusal.temporary) throw refusal;
    return refusal;
  }
}
