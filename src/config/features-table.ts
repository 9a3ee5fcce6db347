interface FeatureDefinition {
  readonly default: boolean;
  readonly help: string;
}

/** What `feature-list` can turn on, and with `no-` before the name, off. */
export const FEATURES = {
  'quit-without-confirm': { default: false, help: 'Quit at once, without asking.' },
  'expunge-without-confirm': { default: false, help: 'Remove deleted messages without asking first.' },
  'expunge-only-manually': {
    default: false,
    help: 'Leave deleted messages in place on closing a folder; only X removes them.',
  },
  'send-without-confirm': { default: false, help: 'Send on ^X, without asking.' },
  'save-will-not-delete': { default: false, help: 'Do not mark a message deleted after saving it.' },
  'include-text-in-reply': { default: false, help: 'Quote the original in a reply, without asking.' },
  'reply-always-uses-reply-to': {
    default: false,
    help: 'Answer to the Reply-To address when there is one, without asking.',
  },
  'signature-at-bottom': { default: false, help: 'In a reply, put the signature below the quoted text.' },
  'enable-sigdashes': { default: false, help: 'Put the line "-- " above a signature that lacks it.' },
  'strip-from-sigdashes-on-reply': {
    default: false,
    help: "Leave the sender's signature out of the text quoted in a reply.",
  },
  'mark-fcc-seen': { default: false, help: 'Store the copy of a sent message as already read.' },
  'quell-flowed-text': { default: false, help: 'Send text with fixed line breaks, not as format=flowed.' },
  'quell-dead-letter-on-cancel': {
    default: false,
    help: 'Keep no copy of a cancelled message in ~/dead.letter.',
  },
  'compose-cancel-confirm-uses-yes': {
    default: false,
    help: 'Confirm cancelling a message with Y instead of C.',
  },
  'prefer-plain-text': { default: false, help: 'Show the plain text of a message that also comes as HTML.' },
  'forward-as-attachment': {
    default: false,
    help: 'Attach a forwarded message whole instead of copying its text.',
  },
  'delete-skips-deleted': { default: true, help: 'After D, move to the next message that is not deleted.' },
  'mark-for-cc': { default: true, help: 'In the index, mark with "-" the messages that name you in Cc.' },
} as const satisfies Record<string, FeatureDefinition>;

export type FeatureName = keyof typeof FEATURES;

export function isFeatureName(name: string): name is FeatureName {
  return Object.hasOwn(FEATURES, name);
}
