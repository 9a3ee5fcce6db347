// The questions that follow Select's first key. Each gives a search, or null if the user cancels.
import { configuredKeywords, findKeyword } from '../../services/views/keywords.js';
import { flagged, IS_NEW, IS_UNSEEN, not } from '../../services/views/search-keys.js';
import { dayAfter, formatDay, localDay, parseDay, parseSize } from '../../services/views/selecting.js';
import { ANSWERED, DELETED, FLAGGED, FORWARDED, RECENT } from '../../store/flags.js';
import { badKeyword, isKeyword } from '../../store/local/keyword.js';
import type { SearchKey } from '../../store/query/types.js';
import { errorMessage, hasCode } from '../../system/errors.js';
import type { MessageScreen } from '../messages/message-screen.js';
import { pick } from '../parts/picker.js';
import { askText, type TextPrompt, type TextQuestion } from '../prompts/ask-text.js';
import { choose, type Modifier } from '../prompts/choose.js';
import type { Command } from '../shell/command.js';
import type { Ui } from '../shell/ui.js';

const DATE_TESTS = [
  { wording: 'were SENT SINCE (inclusive)', type: 'sent', relation: 'since' },
  { wording: 'were SENT BEFORE (exclusive)', type: 'sent', relation: 'before' },
  { wording: 'were SENT ON', type: 'sent', relation: 'on' },
  { wording: 'ARRIVED SINCE (inclusive)', type: 'received', relation: 'since' },
  { wording: 'ARRIVED BEFORE (exclusive)', type: 'received', relation: 'before' },
  { wording: 'ARRIVED ON', type: 'received', relation: 'on' },
] as const;

/** The state of the `!` key at one question. */
export class Negation {
  private isOn: boolean = false;
  readonly choice: Modifier = {
    key: '!',
    label: 'Not',
    help: 'Select the messages that do not match instead',
    modify: (): void => void (this.isOn = !this.isOn),
  };

  get word(): string {
    return this.isOn ? 'NOT ' : '';
  }

  apply(key: SearchKey): SearchKey {
    return this.isOn ? not(key) : key;
  }
}

export function promptKey(
  key: string,
  label: Command<TextPrompt>['label'],
  help: string,
  run: Command<TextPrompt>['run'],
): Command<TextPrompt> {
  return { name: key, keys: [key], label, help, run };
}

/** Asks again, with what was typed, until `read` takes it. */
export async function askUntilRead<Value>(
  ui: Ui,
  question: TextQuestion,
  read: (answer: string) => Value | null,
): Promise<Value | null> {
  for (let initial = ''; ;) {
    const answer = await askText(ui, { ...question, initial });
    try {
      return answer === null ? null : read(answer.trim());
    } catch (error) {
      if (!hasCode(error, 'usage')) throw error;
      ui.alert(errorMessage(error));
      initial = answer ?? '';
    }
  }
}

export async function askStatus({ ui }: MessageScreen): Promise<SearchKey | null> {
  const negation = new Negation();
  const important = flagged(FLAGGED);
  const key = await choose<SearchKey>(
    ui,
    () => `Select ${negation.word}New, Deleted, Answered, Forwarded, or Important messages ?`,
    [
      { key: 'N', label: 'New', value: IS_NEW, help: 'Not seen, answered or deleted' },
      { key: '*', label: 'Important', value: important },
      { key: 'D', label: 'Deleted', value: flagged(DELETED) },
      { key: 'A', label: 'Answered', value: flagged(ANSWERED) },
      { key: 'F', label: 'Forwarded', value: flagged(FORWARDED) },
      null,
      negation.choice,
      null,
      { key: 'R', label: 'Recent', value: flagged(RECENT), help: 'Arrived since the folder was last open' },
      { key: 'U', label: 'Unseen', value: IS_UNSEEN },
    ],
    important,
  );
  return key && negation.apply(key);
}

export function askDate({ ui, summary }: MessageScreen): Promise<SearchKey | null> {
  let day = localDay(new Date());
  let turns = 0;
  const test = (): (typeof DATE_TESTS)[number] => DATE_TESTS[turns % DATE_TESTS.length] ?? DATE_TESTS[0];
  const takeCurrent = (): void => {
    const sent = test().type === 'sent' ? summary?.header.date() : null;
    // A search goes by the day as the sender wrote it.
    if (sent)
      day = parseDay(new Date(sent.time.getTime() + sent.zoneMinutes * 60_000).toISOString().slice(0, 10));
    else if (summary) day = localDay(summary.received);
  };
  const question = {
    label: () => `Select messages which ${test().wording} [${formatDay(day)}]:`,
    about: 'A day, written as 18-Dec-2026 or 2026-12-18.',
    commands: [
      null,
      promptKey('^P', 'Prev Day', 'Offer the day before', () => void (day = dayAfter(day, -1))),
      promptKey('^N', 'Next Day', 'Offer the day after', () => void (day = dayAfter(day, 1))),
      promptKey('^X', 'Cur Msg', "Offer the current message's day", takeCurrent),
      promptKey(
        '^W',
        'Toggle When',
        'Go through since, before and on, for sending and for arrival',
        () => void (turns += 1),
      ),
    ],
  };
  return askUntilRead(ui, question, (answer) => {
    const { type, relation } = test();
    return { type, relation, day: answer ? parseDay(answer) : day };
  });
}

export function askSize({ ui }: MessageScreen): Promise<SearchKey | null> {
  let isLarger = true;
  const type = (): 'larger' | 'smaller' => (isLarger ? 'larger' : 'smaller');
  const other = (): string => (isLarger ? 'Smaller' : 'Larger');
  const question = {
    label: () => `Select messages with size ${type()} than:`,
    about: 'A number of bytes, or one such as 12K or 1.5M.',
    commands: [
      null,
      promptKey('^W', other, 'Switch between larger and smaller', () => void (isLarger = !isLarger)),
    ],
  };
  return askUntilRead(ui, question, (answer) => (answer ? { type: type(), size: parseSize(answer) } : null));
}

export function askKeyword({ ui, context }: MessageScreen): Promise<SearchKey | null> {
  const keywords = configuredKeywords(context.services.settings);
  // In a line of text ! is typed like any other character, so it is read from the start of the answer.
  const negate = promptKey('!', 'Not', 'Before the keyword: select the messages without it', (prompt) =>
    prompt.setText(`!${prompt.text}`),
  );
  const list = promptKey('^T', 'To List', 'Choose from your keywords', async (prompt) => {
    if (keywords.length === 0) return ui.say('Your keywords setting is empty');
    const keyword = await pick(ui, 'SELECT A KEYWORD', keywords, ({ label }) => label);
    if (keyword) prompt.finish(`${prompt.text.startsWith('!') ? '!' : ''}${keyword.label}`);
  });
  const question = {
    label: 'Keyword (or keyword initial) to match:',
    about: 'A keyword, or the label or initial of one of your own.',
    commands: [null, list, null, negate],
  };
  return askUntilRead(ui, question, (answer) => {
    const name = answer.replace(/^!\s*/, '');
    if (!name) return null;
    const { flag } = findKeyword(name, keywords);
    if (!isKeyword(flag)) throw badKeyword(flag);
    return name === answer ? flagged(flag) : not(flagged(flag));
  });
}
