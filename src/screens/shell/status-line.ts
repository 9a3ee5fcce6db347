import type { Line, Style } from '../../terminal/frame.js';
import { oneLine, safeText } from '../../text/safe-text.js';
import { textWidth } from '../../text/width.js';
import { wrapLine } from '../../text/wrap.js';
import { THEME } from './theme.js';

const MOST_ALERTS = 3;

/**
 * What the program has to say, shown until the next key. Alerts stack above the latest remark instead of taking
 * turns with it, so that none is missed and none makes the user wait.
 */
export class StatusLine {
  private remark: string | null = null;
  private stacked: string[] = [];

  get alerts(): readonly string[] {
    return this.stacked;
  }

  get everything(): readonly string[] {
    return this.remark === null ? this.stacked : [...this.stacked, this.remark];
  }

  say(text: string): void {
    this.remark = text;
  }

  alert(text: string): void {
    this.stacked = [...this.stacked.filter((each) => each !== text), text].slice(-MOST_ALERTS);
  }

  clearRemark(): void {
    this.remark = null;
  }

  clear(): void {
    this.remark = null;
    this.stacked = [];
  }

  /** `progress` stands in for the remark while there is some. */
  draw(columns: number, progress: string | null): Line[] {
    const remark = progress ?? this.remark;
    return [
      ...this.alerts.flatMap((alert) => bracketed(alert, THEME.warning, columns)),
      ...(remark === null ? [] : bracketed(remark, THEME.status, columns)),
    ];
  }
}

function bracketed(text: string, style: Style, columns: number): Line[] {
  return wrapLine(`[${safeText(oneLine(text))}]`, columns).map((row) => [
    { text: ' '.repeat(Math.max(0, Math.floor((columns - textWidth(row)) / 2))) },
    { text: row, style },
  ]);
}
