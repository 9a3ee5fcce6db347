import {
  AMARA,
  ANSWERED,
  DAY,
  GARDEN_CLUB,
  HOUR,
  INES,
  MARGIT,
  ME,
  PRIYA,
  THEO,
  UNSEEN,
  WALTER,
  type Sample,
} from './sample-mail-cast.js';

type Reply = Omit<Sample, 'subject' | 'parent'>;

/** Each message answers the one before it. */
function thread(first: Sample, ...replies: readonly Reply[]): Sample[] {
  const messages = [first];
  for (const reply of replies)
    messages.push({ ...reply, subject: `Re: ${first.subject}`, parent: messages.at(-1) });
  return messages;
}

const HIKE = thread(
  {
    minutesAgo: 6 * DAY + 5 * HOUR + 12,
    from: AMARA,
    to: [ME, THEO],
    subject: 'Ridge walk on Saturday?',
    flags: ANSWERED,
    flowed: true,
    text: `The forecast is finally on our side. Shall we do the ridge loop on Saturday? It is about fourteen kilometres, with one steep bit after the footbridge and a very good bench at the top.

Amara
`,
  },
  {
    folder: 'sent-mail',
    minutesAgo: 6 * DAY + 3 * HOUR + 40,
    from: ME,
    to: [AMARA],
    cc: [THEO],
    text: `> Shall we do the ridge loop on Saturday?

Yes! I'll bring the map and a flask of tea.

{me}
`,
  },
  {
    minutesAgo: 5 * DAY + 21 * HOUR + 3,
    from: THEO,
    to: [ME, AMARA],
    flowed: true,
    text: `{me} wrote:
>> Shall we do the ridge loop on Saturday? It is about fourteen kilometres, with one steep bit after the footbridge.
>
> Yes! I'll bring the map and a flask of tea.

Count me in. The 8:40 bus stops right at the trailhead, so nobody has to drive, and the last one back leaves at ten past six, which gives us time to get lost once.

--\x20
Theo Lindqvist
`,
  },
  {
    minutesAgo: 3 * HOUR + 26,
    from: AMARA,
    to: [THEO],
    cc: [ME],
    flags: UNSEEN,
    text: `> The 8:40 bus stops right at the trailhead

The 8:40 it is. I'm baking flapjacks, so come hungry.

Amara
`,
  },
);

const BUDGET = thread(
  {
    minutesAgo: 19 * DAY + 2 * HOUR + 51,
    from: PRIYA,
    to: [ME, WALTER],
    subject: 'Repair café: budget for the next three months',
    text: `Hello both,

The figures are attached. We come out 35 ahead, as long as nobody
buys another soldering iron.

Priya
`,
    attachments: [
      {
        filename: 'budget.csv',
        description: 'Income and costs by month',
        content: Buffer.from('month,donations,hall,parts\n1,140,90,35\n2,125,90,30\n3,160,90,55\n'),
      },
    ],
  },
  {
    minutesAgo: 18 * DAY + 20 * HOUR + 17,
    from: WALTER,
    to: [PRIYA],
    cc: [ME],
    text: `> as long as nobody buys another soldering iron.

It was on sale, and it has already rescued two toasters.

Walter
`,
  },
  {
    minutesAgo: 18 * DAY + 4 * HOUR + 33,
    from: PRIYA,
    to: [WALTER, ME],
    text: `The toasters are noted with thanks. Budget approved; I've booked
the hall for the first Sunday of each month.

Priya
`,
  },
);

const onList = { to: [GARDEN_CLUB], replyTo: GARDEN_CLUB };

const TOMATOES = thread(
  {
    ...onList,
    folder: 'garden-club',
    minutesAgo: 41 * DAY + 7 * HOUR + 8,
    from: WALTER,
    subject: '[garden] Why are my tomatoes splitting?',
    text: 'They look perfect one day and have burst their skins the next.\nWhat am I doing wrong?\n\nWalter, plot 12\n',
  },
  {
    ...onList,
    folder: 'garden-club',
    minutesAgo: 41 * DAY + 4 * HOUR + 45,
    from: MARGIT,
    text: `> They look perfect one day and have burst their skins the next.

Uneven watering. Give them a little every day and a thick mulch.
The split ones still make good soup.

Margit
`,
  },
  {
    ...onList,
    folder: 'garden-club',
    minutesAgo: 33 * DAY + 58,
    from: WALTER,
    text: 'A week of mulch and not one more casualty. Soup is in the shed\nfreezer for anyone who wants it.\n\nWalter\n',
  },
);

const SEED_SWAP = thread(
  {
    ...onList,
    minutesAgo: 2 * DAY + 6 * HOUR + 19,
    from: MARGIT,
    subject: '[garden] Seed swap next week',
    text: `Bring whatever you saved, in labelled envelopes, to the big shed
on Thursday at six. "Probably beans" counts as a label.

Margit
`,
  },
  {
    ...onList,
    minutesAgo: HOUR + 47,
    from: INES,
    flags: UNSEEN,
    text: `> "Probably beans" counts as a label.

Then I have three envelopes of probably beans, and my grandmother's
pimientos de Padrón.

Inés
`,
  },
);

export const THREADS: readonly Sample[] = [...HIKE, ...BUDGET, ...TOMATOES, ...SEED_SWAP];
