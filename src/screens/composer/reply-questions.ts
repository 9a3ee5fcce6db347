// Pine's questions before a reply, in its order.
import type { Header } from '../../message/header.js';
import { isArticle, wantsMailOnly } from '../../services/compose/news.js';
import {
  type Addressing,
  hasOtherRecipients,
  hasOwnReplyTo,
  listAddresses,
} from '../../services/compose/reply-recipients.js';
import type { Original, ReplyChoices } from '../../services/compose/reply.js';
import { counted } from '../../text/plural.js';
import type { ScreenContext } from '../context.js';
import { type Choice, choose, confirm, type Modifier } from '../prompts/choose.js';

type Audience = Addressing['audience'];
type Medium = 'news' | 'mail' | 'both';

const AUDIENCES: readonly Choice<Audience>[] = [
  {
    key: 'Y',
    label: 'Yes',
    value: 'all',
    help: 'Copy everyone else who got it, or those named in its Mail-Followup-To',
  },
  { key: 'N', label: 'No', value: 'sender', help: 'Only the sender' },
  { key: 'P', label: 'Preserve', value: 'preserve', help: 'Everyone, with To and Cc as they were' },
];
const LIST: Choice<Audience> = {
  key: 'L',
  label: 'List',
  value: 'list',
  help: 'Only the mailing list that it came by',
};

const MEDIA: readonly Choice<Medium>[] = [
  { key: 'F', label: 'Follow-up', value: 'news', help: 'Post the answer for everyone to read' },
  { key: 'R', label: 'Reply', value: 'mail', help: 'Mail it to the author' },
  { key: 'B', label: 'Both', value: 'both', help: 'Post it and mail it' },
];

/** Null when the user cancels. The remark says where the original has steered the answer. */
export async function askHowToReply(
  context: ScreenContext,
  originals: readonly Original[],
): Promise<{ choices: ReplyChoices; remark: string | null } | null> {
  const headers = originals.map(({ header }) => header);
  const start = await askToQuote(context, headers);
  if (!start) return null;
  const { quote } = start;
  if (start.toList)
    return { choices: { quote, followUp: false, useReplyTo: false, audience: 'list' }, remark: null };

  const articles = originals.filter(({ header, stored }) => isArticle(header, stored?.folder.name));
  const question = 'Follow-up to news group(s), Reply via email to author or Both?';
  const canPost = articles.some(({ header }) => !wantsMailOnly(header));
  const medium = canPost ? await choose(context.ui, question, MEDIA, 'mail') : 'mail';
  if (medium === null) return null;
  const addressing =
    medium === 'news'
      ? ({ useReplyTo: false, audience: 'nobody' } as const)
      : await askWhom(context, headers);
  if (!addressing) return null;
  const choices = { ...addressing, quote, followUp: medium !== 'mail' };
  return { choices, remark: remarkOn(choices, headers) };
}

/** A list is offered here too, since the question about all recipients is not always asked. */
async function askToQuote(
  { ui, services }: ScreenContext,
  headers: readonly Header[],
): Promise<{ quote: boolean; toList: boolean } | null> {
  if (services.settings.feature('include-text-in-reply')) return { quote: true, toList: false };
  const them = headers.length > 1 ? counted(headers.length, 'original message') : 'original message';
  let toList = false;
  const list: Modifier = {
    key: 'L',
    label: () => (toList ? 'Not List' : 'To List'),
    help: 'Send the answer only to the mailing list that the message came by',
    modify() {
      toList = !toList;
    },
  };
  const choices = [
    { key: 'Y', label: 'Yes', value: true },
    { key: 'N', label: 'No', value: false },
    ...(listAddresses(headers).length > 0 ? [list] : []),
  ];
  const quote = await choose(
    ui,
    () => `Include ${them} in Reply${toList ? ' to the list' : ''}?`,
    choices,
    false,
  );
  return quote === null ? null : { quote, toList };
}

async function askWhom(
  { ui, services }: ScreenContext,
  headers: readonly Header[],
): Promise<Addressing | null> {
  const { settings, identity } = services;
  const useReplyTo =
    !headers.some((header) => hasOwnReplyTo(header, identity)) ||
    settings.feature('reply-always-uses-reply-to') ||
    (await confirm(ui, 'Use "Reply-To:" address instead of "From:" address?', true));
  if (useReplyTo === null) return null;
  if (!hasOtherRecipients(headers, useReplyTo, identity)) return { useReplyTo, audience: 'sender' };
  const audiences = listAddresses(headers).length > 0 ? [...AUDIENCES, LIST] : AUDIENCES;
  const audience = await choose(ui, 'Reply to all recipients?', audiences, 'sender');
  return audience && { useReplyTo, audience };
}

function remarkOn({ followUp, audience }: ReplyChoices, headers: readonly Header[]): string | null {
  const has = (field: string): boolean => headers.some((header) => header.text(field) !== '');
  if (followUp && has('followup-to')) return 'Posting to the groups that Followup-To names';
  if (headers.some(wantsMailOnly)) return 'Replying by mail, as Followup-To asks';
  return audience === 'all' && has('mail-followup-to')
    ? 'Replying to those whom Mail-Followup-To names'
    : null;
}
