import { MailError } from '../../system/errors.js';
import type { DsnOptions, Submission } from '../contract.js';
import { notifyValue, xtext } from '../delivery-options.js';

/** A shell word with its quotes, or an operator that ends a command. The `&` of `2>&1` belongs to its word. */
const TOKEN = /(?:[<>]&|\\.|'[^']*'|"(?:[^"\\]|\\.)*"|\$\([^)]*\)|`[^`]*`|[^\s|&;])+|[|&;]+/g;
const OPERATOR = /^[|&;]+$/;
/** `-t`, alone or among sendmail's other options that take no value, and msmtp's long name for it. */
const READS_RECIPIENTS = /^(?:-[imnvU]*t[imnvUt]*|--read-recipients)$/;
const SETS_SENDER = /^(?:-[fr]|--from(?:=|$)|--read-envelope-from$)/;
/** These hand their arguments to a second shell. */
const REMOTE_SHELL = /(?:^|\/)[rs]sh$/;

type Addressing = Pick<Submission, 'envelope' | 'options'>;

export interface Invocation {
  /** The user's own words, for the shell, with `"$@"` where the arguments go. */
  readonly script: string;
  readonly arguments: readonly string[];
}

/** Whether the command wants SMTP on its standard input, and not a message. */
export function speaksSmtp(commandLine: string): boolean {
  return tokensOf(commandLine).some((token) => unquoted(token) === '-bs');
}

/** `-oi` keeps a lone dot from ending the message, and after `--` no address can be an option. */
export function envelopeArguments(
  { envelope: { sender, recipients }, options }: Addressing,
  given: readonly string[] = [],
): string[] {
  return [
    ...(given.includes('-oi') ? [] : ['-oi']),
    ...(given.some((word) => SETS_SENDER.test(word)) ? [] : ['-f', sender || '<>']),
    ...dsnArguments(options?.dsn),
    '--',
    ...recipients,
  ];
}

/**
 * Takes `-t` out and passes the envelope in its place. With `-t`, blind recipients would need a Bcc header
 * that not every sendmail removes, and addresses given as well are added by some and left out by others.
 */
export function invocation(commandLine: string, addressing: Addressing): Invocation {
  const tokens = tokensOf(commandLine);
  const words = tokens.map(unquoted);
  if (
    words.some((word) => /\s/.test(word) && word.split(/\s+/).some((inner) => READS_RECIPIENTS.test(inner)))
  ) {
    throw new MailError(
      'config',
      'sendmail-path has -t inside quotes, where recipients cannot be passed: use a script that hands on its arguments',
    );
  }
  // In a pipeline or a list, sendmail is the command that has -t, or else the last.
  const withOption = words.findLastIndex((word) => READS_RECIPIENTS.test(word));
  const anchor = withOption === -1 ? tokens.findLastIndex((token) => !OPERATOR.test(token)) : withOption;
  const start = tokens.findLastIndex((token, index) => index < anchor && OPERATOR.test(token)) + 1;
  const operator = tokens.findIndex((token, index) => index > anchor && OPERATOR.test(token));
  const end = operator === -1 ? tokens.length : operator;

  const given = words.slice(start, end);
  const isRemote = given.some((word) => REMOTE_SHELL.test(word));
  const command = tokens.slice(start, end).flatMap(withoutRecipientOption);
  if (command.at(-1) === '--') command.pop();
  const added = envelopeArguments(addressing, given);
  return {
    script: [...tokens.slice(0, start), ...command, '"$@"', ...tokens.slice(end)].join(' '),
    arguments: isRemote ? added.map((word) => `'${word.replaceAll("'", "'\\''")}'`) : added,
  };
}

function dsnArguments({ notify, return: returned, envelopeId }: DsnOptions = {}): string[] {
  return [
    ...(notify ? ['-N', notifyValue(notify).toLowerCase()] : []),
    ...(returned ? ['-R', returned === 'full' ? 'full' : 'hdrs'] : []),
    ...(envelopeId ? ['-V', xtext(envelopeId)] : []),
  ];
}

function tokensOf(commandLine: string): string[] {
  return commandLine.match(TOKEN) ?? [];
}

function unquoted(token: string): string {
  return token.replace(/["'\\]/g, '');
}

function withoutRecipientOption(token: string): string[] {
  const word = unquoted(token);
  if (!READS_RECIPIENTS.test(word)) return [token];
  return /^(?:-t+|--.*)$/.test(word) ? [] : [word.replaceAll('t', '')];
}
