import yargs from 'yargs';
import { isFeatureName } from '../config/features-table.js';
import { isSettingName } from '../config/settings-table.js';
import { parseSortOrder } from '../config/sort-order.js';
import { MailError } from '../system/errors.js';
import { ALIASES, COMMANDS, type Mode, type Option, type OptionName, OPTIONS } from './option-table.js';

type Override = readonly [name: string, value: string];

/** The arguments, parsed and checked against the option table. */
export class CommandLine {
  readonly mode: Mode;
  readonly addresses: readonly string[];
  /** Settings given as `-name=value` or `-feature-name`, in order. */
  readonly overrides: readonly Override[];
  private readonly given: Readonly<Record<string, unknown>>;

  constructor(args: readonly string[]) {
    const { options, overrides, addresses } = separate(args);
    this.given = parseOptions(options);
    this.addresses = addresses;
    this.mode = COMMANDS.find((command) => this.has(command)) ?? 'screens';
    this.checkCombination();
    const sort = this.text('sort');
    if (sort !== undefined) checkSortOrder(sort);
    this.overrides = sort === undefined ? overrides : [...overrides, ['sort-key', sort]];
  }

  has(name: OptionName): boolean {
    return this.given[name] !== undefined;
  }

  all(name: OptionName): string[] {
    return [this.given[name] ?? []].flat().map(String);
  }

  text(name: OptionName): string | undefined {
    return this.all(name).at(-1);
  }

  count(name: OptionName, least: number): number | undefined {
    const text = this.text(name);
    if (text === undefined) return undefined;
    if (/^\d+$/.test(text) && Number(text) >= least) return Number(text);
    throw usageError(`-${name} needs a whole number from ${least} up, not "${text}"`);
  }

  private checkCombination(): void {
    for (const [name, option] of Object.entries<Option>(OPTIONS)) {
      if (this.given[name] === undefined || !option.modes || option.modes.includes(this.mode)) continue;
      const commands = option.modes.map((mode) => `-${mode}`).join(' or ');
      throw usageError(
        this.mode === 'screens' ? `-${name} needs ${commands}` : `-${name} does not go with -${this.mode}`,
      );
    }
    if (this.addresses.length > 0 && this.mode !== 'screens' && this.mode !== 'send') {
      throw usageError(`Unexpected "${this.addresses[0]}": -${this.mode} takes its folder from -f`);
    }
    const file = (['p', 'P', 'x'] as const).find((name) => this.has(name));
    if (file && this.has('demo'))
      throw usageError(`-${file} does not go with -demo, which has its own settings`);
  }
}

export function usageError(problem: string): MailError {
  return new MailError('usage', `${problem}. See pine -h`);
}

/**
 * Pine's options are words after one dash, mixed with settings and addresses. yargs alone would take the word after
 * a switch or an unknown option as its value, so this sorts the words first and spells each option out for it.
 */
function separate(args: readonly string[]): {
  options: string[];
  overrides: Override[];
  addresses: string[];
} {
  const sorted = { options: [] as string[], overrides: [] as Override[], addresses: [] as string[] };
  const rest = [...args];
  for (let word = rest.shift(); word !== undefined; word = rest.shift()) {
    const [, written, attached] = /^--?([^=]+)(?:=(.*))?$/s.exec(word) ?? [];
    if (word === '--') sorted.addresses.push(...rest.splice(0));
    else if (written === undefined) sorted.addresses.push(word);
    else if (optionNamed(written)) sorted.options.push(...spellOut(written, attached, rest));
    else sorted.overrides.push(override(written, attached));
  }
  return sorted;
}

function optionNamed(written: string): OptionName | undefined {
  if (Object.hasOwn(ALIASES, written)) return ALIASES[written];
  return Object.hasOwn(OPTIONS, written) ? (written as OptionName) : undefined;
}

function spellOut(written: string, attached: string | undefined, rest: string[]): string[] {
  const name = optionNamed(written) as OptionName;
  const { values = [] }: Option = OPTIONS[name];
  if (values.length === 0) {
    if (attached !== undefined) throw usageError(`-${written} takes no value`);
    return [`--${name}=true`];
  }
  const words = attached === undefined ? rest.splice(0, values.length) : [attached];
  if (words.length < values.length) throw usageError(`-${written} needs ${values.join(' ')}`);
  return [`--${name}`, ...words];
}

function override(written: string, value: string | undefined): Override {
  const name = written.toLowerCase();
  if (isSettingName(name)) {
    if (value === undefined) throw usageError(`-${name} is a setting: write -${name}=VALUE`);
    return [name, value];
  }
  if (value === undefined && isFeatureName(name.replace(/^no-/, ''))) return ['feature-list', name];
  throw usageError(`Unknown ${value === undefined ? 'option' : 'setting'} -${written}`);
}

function parseOptions(words: string[]): Record<string, unknown> {
  const parser = yargs(words)
    .help(false)
    .version(false)
    .detectLocale(false)
    .parserConfiguration({
      'short-option-groups': false,
      'camel-case-expansion': false,
      'dot-notation': false,
      'parse-numbers': false,
      'parse-positional-numbers': false,
      'boolean-negation': false,
      'nargs-eats-options': true,
    })
    .fail((message) => {
      throw usageError(message);
    });
  for (const [name, { values }] of Object.entries<Option>(OPTIONS)) {
    parser.option(name, values ? { type: 'string', nargs: values.length } : { type: 'boolean' });
  }
  return parser.parseSync();
}

function checkSortOrder(text: string): void {
  try {
    parseSortOrder(text);
  } catch (error) {
    throw error instanceof MailError ? new MailError('usage', error.message) : error;
  }
}
