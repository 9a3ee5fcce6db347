import type { Line } from '../../terminal/frame.js';
import { fit } from '../../text/width.js';
import { THEME } from './theme.js';

export interface MenuItem {
  readonly key: string;
  readonly label: string;
}

const COLUMNS = 6;
const SHORT_KEY_NAMES: Readonly<Record<string, string>> = { Space: 'Spc', Return: 'Ret', Home: 'Hme' };

/** Pine's two rows of six. Columns are evenly spaced where they fit, and shift or clip where they do not. */
export function keyMenu(items: readonly (MenuItem | null)[], width: number): [Line, Line] {
  const columns = Array.from({ length: COLUMNS }, (_, index) => {
    const pair = [items[index * 2], items[index * 2 + 1]].map((item) => ({
      key: item ? (SHORT_KEY_NAMES[item.key] ?? item.key) : '',
      label: item?.label ?? '',
    }));
    const keyWidth = Math.max(...pair.map(({ key }) => key.length));
    const labelWidth = Math.max(...pair.map(({ label }) => label.length));
    return { pair, keyWidth, needs: keyWidth === 0 ? 0 : keyWidth + labelWidth + 2 };
  });
  const widths = shareWidth(
    columns.map(({ needs }) => needs),
    width + 1,
  );
  const row = (which: number): Line =>
    columns.flatMap(({ pair, keyWidth }, index) => {
      const { key = '', label = '' } = pair[which] ?? {};
      const labelRoom = Math.max(0, (widths[index] ?? 0) - keyWidth);
      return [
        { text: ' '.repeat(keyWidth - key.length) },
        { text: key, style: THEME.menuKey },
        { text: labelRoom === 0 ? '' : `${fit(` ${label}`, labelRoom - 1)} ` },
      ];
    });
  return [row(0), row(1)];
}

function shareWidth(needs: readonly number[], total: number): number[] {
  const sum = (widths: readonly number[]): number => widths.reduce((all, each) => all + each, 0);
  let widest = Math.max(...needs);
  while (widest > 0 && sum(needs.map((need) => Math.min(need, widest))) > total) widest--;
  const least = needs.map((need) => Math.min(need, widest));
  let start = 0;
  return least.map((need, index) => {
    const evenEnd = Math.floor(((index + 1) * (total - 1)) / COLUMNS);
    const end = Math.min(Math.max(start + need, evenEnd), total - sum(least.slice(index + 1)));
    const width = end - start;
    start = end;
    return width;
  });
}
