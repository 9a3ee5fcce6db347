// Which fields the composer's header has.
import type { Settings } from '../../config/settings.js';
import type { Draft, HeaderField } from '../../services/compose/draft.js';

const STANDARD_LABELS = {
  from: 'From',
  replyTo: 'Reply-To',
  to: 'To',
  cc: 'Cc',
  bcc: 'Bcc',
  newsgroups: 'Newsgrps',
  fcc: 'Fcc',
  lcc: 'Lcc',
  attachments: 'Attchmnt',
  subject: 'Subject',
} as const;

type CustomName = `custom-${number}`;
export type HeaderName = keyof typeof STANDARD_LABELS | CustomName;

const STANDARD_NAMES = Object.keys(STANDARD_LABELS) as HeaderName[];
const TAKES_ADDRESSES: readonly HeaderName[] = ['from', 'replyTo', 'to', 'cc', 'bcc', 'lcc'];

export interface HeaderLayout {
  readonly labels: Readonly<Record<HeaderName, string>>;
  /** In the order shown. */
  readonly all: readonly HeaderName[];
  /** Those that show without ^R. */
  readonly usual: readonly HeaderName[];
  /** The fields that make up a draft's `headers`, each with its first value. */
  readonly custom: readonly (readonly [HeaderName, string])[];
}

export function takesAddresses(field: HeaderName): boolean {
  return TAKES_ADDRESSES.includes(field);
}

export function headerLayout({ headers }: Draft, settings: Settings): HeaderLayout {
  const replyTo = headers.filter(([name]) => isNamed('Reply-To', name)).map(([, value]) => value);
  const others: HeaderField[] = headers.filter(([name]) => !isNamed('Reply-To', name));
  for (const item of settings.list('customized-hdrs')) {
    const name = item.replace(/\s*(?::.*)?$/, '');
    const known = [...Object.values(STANDARD_LABELS), ...others.map(([other]) => other)];
    if (!known.some((label) => isNamed(label, name))) others.push([name, '']);
  }
  const labels: Record<HeaderName, string> = { ...STANDARD_LABELS };
  const custom = others.map(([name, value], index): [CustomName, string] => {
    labels[`custom-${index}`] = name;
    return [`custom-${index}`, value];
  });
  const all = [...STANDARD_NAMES, ...custom.map(([field]) => field)].filter(
    (field) => field !== 'from' || settings.feature('allow-changing-from'),
  );
  const wanted = settings.list('default-composer-hdrs');
  const usual = all.filter((field) => wanted.some((name) => isNamed(labels[field] ?? '', name)));
  return {
    labels,
    all,
    usual: usual.length > 0 ? usual : ['to'],
    custom: [['replyTo', replyTo.filter(Boolean).join(', ')], ...custom],
  };
}

/** A field may be named in a setting by its label or in full, and with a colon. */
function isNamed(label: string, name: string): boolean {
  const short = name
    .replace(/:$/, '')
    .replace(/^newsgroups$/i, STANDARD_LABELS.newsgroups)
    .replace(/^attachments?$/i, STANDARD_LABELS.attachments);
  return short.toLowerCase() === label.toLowerCase();
}
