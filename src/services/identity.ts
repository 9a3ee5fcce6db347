import { readFileSync } from 'node:fs';
import { hostname } from 'node:os';
import type { Settings } from '../config/settings.js';
import { type Address, parseAddressList } from '../message/address.js';
import type { HeaderField } from './compose/draft.js';

/** Who the user is, in the mail that they send and in the mail that they get. */
export class Identity {
  readonly login: string;
  readonly domain: string;
  readonly from: Address;
  /** The `customized-hdrs` that have a value, other than From. */
  readonly customHeaders: readonly HeaderField[];
  private readonly ownAddresses: ReadonlySet<string>;

  constructor(settings: Settings, systemLogin: string) {
    this.login = settings.text('user-id') || systemLogin;
    this.domain = settings.text('user-domain') || hostname();
    const options = { defaultDomain: this.domain };
    const headers = settings.list('customized-hdrs').flatMap(parseCustomHeader);
    const isFrom = ([name]: HeaderField): boolean => name.toLowerCase() === 'from';
    const usual = this.login.includes('@') ? this.login : `${this.login}@${this.domain}`;
    this.from = parseAddressList(headers.find(isFrom)?.[1] ?? '', options)[0] ?? {
      name: settings.text('personal-name') || nameInPasswd(systemLogin),
      address: usual,
    };
    this.customHeaders = headers.filter((header) => !isFrom(header));
    const others = settings.list('alt-addresses').flatMap((item) => parseAddressList(item, options));
    this.ownAddresses = new Set(
      [usual, this.from.address, ...others.map(({ address }) => address)].map((each) => each.toLowerCase()),
    );
  }

  isMine({ address }: Address): boolean {
    return this.ownAddresses.has(address.toLowerCase());
  }
}

function parseCustomHeader(item: string): HeaderField[] {
  const [, name, value] = /^([!-9;-~]+)\s*:\s*(.*\S)/.exec(item) ?? [];
  return name && value ? [[name, value]] : [];
}

function nameInPasswd(login: string): string {
  try {
    const entry = readFileSync('/etc/passwd', 'utf8')
      .split('\n')
      .find((line) => line.startsWith(`${login}:`));
    return entry?.split(':')[4]?.split(',')[0] ?? '';
  } catch {
    return '';
  }
}
