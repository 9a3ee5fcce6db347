export type MailErrorCode =
  | 'usage' // a bad option, name or search string
  | 'config' // a bad or missing setting
  | 'not-found'
  | 'exists'
  | 'permission'
  | 'read-only'
  | 'format' // not mail, a format that is refused, or damage
  | 'limit'
  | 'locked'
  | 'stale' // the folder's UIDs were renumbered, so those in hand name nothing
  | 'closed'
  | 'io'
  | 'network'
  | 'timeout'
  | 'tls'
  | 'auth'
  | 'refused' // a server or program said no
  | 'protocol'
  | 'unsupported'
  | 'cancelled';

const TEMPORARY_CODES: ReadonlySet<MailErrorCode> = new Set(['locked', 'network', 'timeout']);

/** Every expected failure. The message is one line for the user: what happened, to what, and why. */
export class MailError extends Error {
  override readonly name: string = 'MailError';
  readonly code: MailErrorCode;
  /** Whether the same call may succeed later with nothing changed. */
  readonly temporary: boolean;

  constructor(code: MailErrorCode, message: string, options: { cause?: unknown; temporary?: boolean } = {}) {
    super(message, options.cause === undefined ? {} : { cause: options.cause });
    this.code = code;
    this.temporary = options.temporary ?? TEMPORARY_CODES.has(code);
  }
}

const SYSTEM_ERRORS: Readonly<Record<string, readonly [MailErrorCode, string]>> = {
  ENOENT: ['not-found', 'no such file or directory'],
  ENOTDIR: ['not-found', 'part of the path is not a directory'],
  EEXIST: ['exists', 'it already exists'],
  ENOTEMPTY: ['exists', 'the directory is not empty'],
  EACCES: ['permission', 'permission denied'],
  EPERM: ['permission', 'permission denied'],
  EROFS: ['read-only', 'the file system is read-only'],
  EISDIR: ['io', 'it is a directory'],
  ENOSPC: ['io', 'the disk is full'],
  EDQUOT: ['io', 'the disk quota is used up'],
  EFBIG: ['io', 'the file would be too large'],
  ENAMETOOLONG: ['usage', 'the name is too long'],
  ECONNREFUSED: ['network', 'connection refused'],
  ECONNRESET: ['network', 'the connection was cut'],
  EPIPE: ['network', 'the connection was cut'],
  ENOTFOUND: ['network', 'no such host'],
  EAI_AGAIN: ['network', 'the host name could not be looked up'],
  EHOSTUNREACH: ['network', 'the host is unreachable'],
  ENETUNREACH: ['network', 'the network is unreachable'],
  ETIMEDOUT: ['timeout', 'no answer in time'],
};

/** The `code` of a Node or library error, such as `ENOENT`. */
export function errorCode(error: unknown): string | undefined {
  const code = typeof error === 'object' && error !== null && 'code' in error ? error.code : undefined;
  return typeof code === 'string' ? code : undefined;
}

export function errorMessage(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

export function hasCode(error: unknown, code: MailErrorCode): error is MailError {
  return error instanceof MailError && error.code === code;
}

/** Words a failure as `Cannot open x: permission denied`. A MailError is already worded and passes through. */
export function explain(error: unknown, attempt: string): MailError {
  if (error instanceof MailError) return error;
  if (error instanceof Error && error.name === 'AbortError') return cancelled();
  const [code, reason] = SYSTEM_ERRORS[errorCode(error) ?? ''] ?? ['io', errorMessage(error)];
  return new MailError(code, `${attempt}: ${reason}`, { cause: error });
}

export function cancelled(): MailError {
  return new MailError('cancelled', 'Cancelled');
}

export function throwIfCancelled(signal: AbortSignal | undefined): void {
  if (signal?.aborted) throw cancelled();
}

/** Runs work whose failures, whatever their kind, are to be worded as `attempt: reason`. */
export async function attempting<Result>(
  attempt: string,
  signal: AbortSignal | undefined,
  work: (attempt: string) => Promise<Result>,
): Promise<Result> {
  throwIfCancelled(signal);
  try {
    return await work(attempt);
  } catch (error) {
    throw explain(error, attempt);
  }
}
