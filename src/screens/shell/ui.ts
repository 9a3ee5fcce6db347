import { errorMessage, hasCode, MailError } from '../../system/errors.js';
import type { Size } from '../../terminal/frame.js';
import type { Key } from '../../terminal/keys.js';
import type { Terminal } from '../../terminal/terminal.js';
import { findCommand, type Keymap } from './command.js';
import type { MenuItem } from './key-menu.js';
import { contentRoom, layOut } from './layout.js';
import { type Menu, menuOf } from './menu-pages.js';
import { coloured } from './palette.js';
import { StatusLine } from './status-line.js';
import { isPrompt, type Screen, type Surface } from './surface.js';
import { Task } from './task.js';

/** Local mail arrives well within this, so it never flickers in; a slow server is not waited for. */
const GRACE_MS = 80;
const WHILE_WAITING: readonly (MenuItem | null)[] = [null, { key: '^C', label: 'Cancel' }];

interface Layer {
  surface: Surface;
  menuPage: number;
  /** Keys typed ahead wait while one of this layer's commands runs, so they land where the user meant them to. */
  isRunning: boolean;
}

/** A stack of screens and prompts. The top one gets the keys. */
export class Ui {
  readonly status = new StatusLine();
  private readonly layers: Layer[] = [];
  private keys: Key[] = [];
  private task: Task | null = null;
  private isPaintDue: boolean = false;

  constructor(
    private readonly terminal: Terminal,
    private readonly program: string,
    /** Given from outside, since help has prompts of its own, which have help. */
    readonly showHelp: (keymap: Keymap) => Promise<void>,
  ) {
    terminal.onKey((key) => this.receive(key));
    terminal.onResize(() => this.refresh());
  }

  get room(): Size {
    return contentRoom(this.terminal.size);
  }

  /** Shows the first screen, and holds the keys until `opening` is done. */
  start(screen: Screen, opening: () => Promise<void>): void {
    const layer = { surface: screen, menuPage: 0, isRunning: false };
    this.layers.push(layer);
    this.repaint();
    void this.perform(layer, opening);
  }

  /** Goes to another screen for good. */
  show(screen: Screen): void {
    const [base] = this.layers;
    if (!base) return;
    if (!isPrompt(base.surface)) base.surface.leave?.();
    base.surface = screen;
    base.menuPage = 0;
    if (!base.isRunning) this.refresh();
  }

  /** Puts a screen or prompt on top until it calls `finish`. Keys wait for `opening`. */
  visit<Result, Visited extends Surface = Surface>(
    create: (finish: (result: Result) => void) => Visited,
    opening?: (surface: Visited) => Promise<void>,
  ): Promise<Result> {
    return new Promise((resolve) => {
      const finish = (result: Result): void => {
        if (!this.layers.includes(layer)) return;
        this.layers.splice(this.layers.indexOf(layer), 1);
        if (!isPrompt(layer.surface)) layer.surface.leave?.();
        resolve(result);
        this.repaint();
      };
      const surface = create(finish);
      const layer: Layer = { surface, menuPage: 0, isRunning: false };
      this.layers.push(layer);
      this.status.clearRemark();
      void this.perform(layer, () => opening?.(surface));
    });
  }

  /** Runs something that the next key depends on. It shows progress if it is slow, and ^C stops it. */
  async busy<Result>(label: string, job: (signal: AbortSignal) => Promise<Result>): Promise<Result> {
    const outer = this.task;
    const task = new Task(label, () => {
      this.stopSlowTask();
      this.repaint();
    });
    this.task = task;
    try {
      return await job(task.signal);
    } finally {
      task.finish();
      this.task = outer;
    }
  }

  /** Gives work a moment to finish, then leaves it to go on in the background. A failure is reported either way. */
  briefly(work: Promise<unknown>, graceMs: number = GRACE_MS): Promise<void> {
    return new Promise((resolve) => {
      const timer = setTimeout(resolve, graceMs);
      void work
        .catch((error: unknown) => this.report(error))
        .finally(() => {
          clearTimeout(timer);
          resolve();
          this.repaint();
        });
    });
  }

  /** Hands the terminal to another program for as long as the job lasts. */
  outside<Result>(job: () => Promise<Result>): Promise<Result> {
    return this.terminal.lend(job);
  }

  say(text: string): void {
    this.status.say(text);
    this.repaint();
  }

  /** For what must not be missed: it stays up whatever is said next. */
  alert(text: string): void {
    this.status.alert(text);
    this.repaint();
  }

  report(error: unknown): void {
    if (hasCode(error, 'cancelled')) this.say(error.message);
    else this.alert(error instanceof MailError ? error.message : `Internal error: ${errorMessage(error)}`);
  }

  nextMenuPage(): void {
    const top = this.layers.at(-1);
    if (top) top.menuPage++;
  }

  redraw(): void {
    this.terminal.redraw();
  }

  /** Brings the screen up to date after a change that no key caused. */
  refresh(): void {
    void this.prepare();
    this.repaint();
  }

  /** Stops whatever is running, and has each screen put its unsaved work somewhere safe. */
  async stop(): Promise<void> {
    this.task?.cancel();
    for (const { surface } of this.layers.splice(0).toReversed())
      if (!isPrompt(surface)) await surface.rescue?.();
  }

  private get screen(): Screen | undefined {
    return this.layers
      .map(({ surface }) => surface)
      .findLast((surface): surface is Screen => !isPrompt(surface));
  }

  private menu(surface: Surface): Menu {
    return menuOf(surface.keymap, surface.type !== undefined, this.terminal.size.columns);
  }

  private receive(key: Key): void {
    const isWaiting = this.layers.at(-1)?.isRunning ?? true;
    // Cleared as a key arrives, not as it is handled, so that typing ahead cannot wipe out an unread alert.
    if (!isWaiting) this.status.clear();
    this.keys.push(key);
    this.stopSlowTask();
    this.handleNextKey();
  }

  /** During quick work ^C is just another key typed ahead, perhaps meant for the prompt that comes next. */
  private stopSlowTask(): void {
    if (!this.task?.progress || !this.layers.at(-1)?.isRunning || this.keys.at(-1)?.name !== '^C') return;
    this.keys = [];
    this.task.cancel();
  }

  private handleNextKey(): void {
    const top = this.layers.at(-1);
    const key = top && !top.isRunning ? this.keys.shift() : undefined;
    if (!top || !key) return;
    this.status.clearRemark();
    void this.perform(top, () => this.dispatch(top.surface, key));
  }

  private dispatch(surface: Surface, key: Key): void | Promise<void> {
    if (key.text !== undefined && surface.type) return surface.type(key.text, key.name === 'Paste');
    const command = findCommand(surface.keymap, key);
    const obstacle = command?.obstacle() ?? null;
    if (command && obstacle === null) return command.run(key);
    if (key.name.toUpperCase() === this.menu(surface).spareKey) return this.nextMenuPage();
    if (isPrompt(surface)) return this.terminal.bell();
    if (key.name === 'Paste') return this.say('Pasted text is ignored here');
    return this.say(
      obstacle ?? `"${key.name}" is not a command here. Press ${surface.type ? '^G' : '?'} for help`,
    );
  }

  private async perform(layer: Layer, action: () => void | Promise<void>): Promise<void> {
    layer.isRunning = true;
    try {
      await action();
    } catch (error) {
      this.report(error);
      // They were typed for a screen that never came.
      this.keys = [];
    }
    await this.prepare();
    layer.isRunning = false;
    this.repaint();
    this.handleNextKey();
  }

  private async prepare(): Promise<void> {
    const preparing = this.screen?.prepare?.(this.room);
    if (preparing) await this.briefly(preparing);
  }

  private repaint(): void {
    if (this.isPaintDue) return;
    this.isPaintDue = true;
    setImmediate(() => {
      this.isPaintDue = false;
      this.paint();
    });
  }

  private paint(): void {
    const { screen, program, terminal } = this;
    const top = this.layers.at(-1);
    if (!top || !screen) return;
    const progress = top.isRunning ? (this.task?.progress ?? null) : null;
    const prompt = isPrompt(top.surface) ? top.surface : null;
    const status = this.status.draw(terminal.size.columns, progress);
    const { pages } = this.menu(top.surface);
    const menu = progress === null ? (pages[top.menuPage % pages.length] ?? []) : WHILE_WAITING;
    terminal.paint(coloured(layOut({ program, screen, prompt, status, menu }, terminal.size)));
  }
}
