// The transports that the settings name.
import { realpathSync } from 'node:fs';
import { resolve } from 'node:path';
import type { CredentialSource } from '../../auth/credentials.js';
import { createNewsTransport, createTransport } from '../../send/choose-transport.js';
import type { Transport } from '../../send/contract.js';
import { MailError } from '../../system/errors.js';
import { resolveFromHome } from '../../system/user-directories.js';
import type { Services } from '../services.js';
import { PasswordRefused } from './unattended.js';

export interface WaysOut {
  mail(): Transport;
  news(): Transport;
  close(): Promise<void>;
}

/** `source` is the spool that the messages come from, which is never a way out for them. */
export function configuredWays(services: Services, source: string): WaysOut {
  const { settings, directories, passwords } = services;
  const credentials: CredentialSource = {
    get: (server, refusals, signal) =>
      passwords.get(server, refusals, signal).catch((error: unknown) => {
        // With nothing else to try, the transport gives the server's own words.
        if (error instanceof PasswordRefused) return null;
        throw error;
      }),
  };
  const context = {
    home: directories.home,
    credentials,
    timeoutMs: settings.number('tcp-open-timeout') * 1000,
    ehloName: settings.text('smtp-ehlo-name') || undefined,
  };
  const sendmailPath = settings.text('sendmail-path') || undefined;
  let mail: Transport | undefined;
  let news: Transport | undefined;
  return {
    mail: () =>
      (mail ??= createTransport({ smtpServers: destinations(services, source), sendmailPath }, context)),
    news: () => (news ??= createNewsTransport(newsServer(services), context)),
    async close() {
      // A rough goodbye says nothing about whether a message went.
      await Promise.allSettled([mail?.close(), news?.close()].map((closing) => Promise.resolve(closing)));
    },
  };
}

export function destinations({ settings, directories }: Services, source: string): string[] {
  const all = settings.list('smtp-server').filter((item) => item.trim() !== '');
  const others = all.filter((item) => {
    const directory = /^\s*>(.*)/.exec(item)?.[1]?.trim();
    return !directory || !isSameDirectory(resolveFromHome(directory, directories.home), source);
  });
  if (others.length > 0 || all.length === 0) return others;
  throw new MailError(
    'config',
    `Cannot send ${source} into itself: give another way out with -smtp-server=HOST`,
  );
}

export function isSameDirectory(one: string, other: string): boolean {
  const real = (path: string): string => {
    try {
      return realpathSync(path);
    } catch {
      return resolve(path);
    }
  };
  return real(one) === real(other);
}

function newsServer({ settings }: Services): string {
  const [server] = settings.list('nntp-server');
  if (server) return server;
  throw new MailError('config', 'Cannot post news: nntp-server is not set');
}
