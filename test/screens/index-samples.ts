import { letter } from '../support/home.js';

const SEEN = { Status: 'RO' };
const DAN = { From: 'Dan Diaz <dan@example.org>' };
const NOT_TO_ME = { To: 'list@example.org' };

function sample(number: number, subject: string, answers: number | null, headers = {}, body?: string) {
  const thread = {
    'Message-ID': `<${number}@example.org>`,
    References: answers && `<${answers}@example.org>`,
  };
  return letter(subject, { Date: `${number} Mar 2020 23:15:00 -0800`, ...thread, ...headers }, body);
}

/** By thread: Lunch (Soup (Bread (Butter)), Salad), Report (Figures), Notes, Alone. */
export const SAMPLES = [
  sample(1, 'Lunch', null),
  sample(2, 'Report', null, { ...SEEN, ...NOT_TO_ME, 'List-Id': 'reports' }),
  sample(3, 'Soup', 1, { ...SEEN, 'X-Status': 'A', 'X-Priority': '1' }, '> Lunch?\nLeek and potato.\n'),
  sample(4, 'Bread', 3, { ...SEEN, ...NOT_TO_ME, 'X-Status': 'F' }),
  sample(5, 'Salad', 1, DAN, 'Green.\n'.repeat(1000)),
  sample(6, 'Notes', null, { ...SEEN, ...DAN, ...NOT_TO_ME, 'X-Status': 'D' }),
  sample(7, 'Figures', 2, { ...SEEN, Cc: 'dan@example.org' }),
  sample(8, 'Alone', null, NOT_TO_ME),
  sample(9, 'Butter', 4, SEEN),
];
