import { resolve } from 'node:path';
import type { CredentialSource } from '../auth/credentials.js';
import type { Server } from '../auth/server.js';
import type { DriverContext } from '../store/contract.js';
import { MailError } from '../system/errors.js';
import { userDirectories } from '../system/user-directories.js';
import { checkedDelay, checkedWholeNumber, isolated } from './arguments.js';
import type { MailStoreOptions, ServerInfo } from './options.js';

const DEFAULT_TIMEOUT_MS = 30_000;
/** Most programs have one password to offer, and repeating a wrong one gets an account locked. */
const DEFAULT_LOG_IN_TRIES = 1;

export function driverContext(options: MailStoreOptions): DriverContext {
  const { timeoutMs = DEFAULT_TIMEOUT_MS, log, trace, tunnel, newsServer, newsrcPath } = options;
  return {
    directories: userDirectories(process.env),
    credentials: credentialSource(options),
    timeoutMs: checkedDelay('timeoutMs', timeoutMs),
    log: log && isolated(log),
    warn: log && isolated(log),
    trace: trace && isolated(trace),
    tunnel: tunnel && ((server) => tunnel(serverInfo(server))),
    newsServer: newsServer && options.requireEncryption ? `${newsServer}/secure` : newsServer,
    newsrcPath: newsrcPath && resolve(newsrcPath),
  };
}

function credentialSource({ logIn, logInTries = DEFAULT_LOG_IN_TRIES }: MailStoreOptions): CredentialSource {
  checkedWholeNumber('logInTries', logInTries);
  return {
    async get(server, refusals) {
      const given = refusals < logInTries ? await logIn?.(serverInfo(server), refusals + 1) : null;
      if (!given) return null;
      const user = given.user ?? server.user;
      if (user && typeof given.password === 'string') return { user, password: given.password };
      const missing = user ? 'password' : 'user, and the name has no /user=';
      throw new MailError('usage', `Cannot log in to ${server.host}: logIn gave no ${missing}`);
    },
  };
}

function serverInfo({ host, port, service, user, authUser }: Server): ServerInfo {
  return { host, port, service, user, authUser };
}
