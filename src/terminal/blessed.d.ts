// The few parts of blessed that cell-grid.ts uses. Its main module cannot be bundled, so they come by path.

declare module 'blessed/lib/tput.js' {
  export default class Tput {
    constructor(options: { forceUnicode: boolean });
    compile(terminfo: object): object;
    inject(compiled: object): void;
  }
}

declare module 'blessed/lib/widgets/screen.js' {
  export type Cell = [attribute: number, text: string];

  export default class Screen {
    /** Whether the process-wide signal, exit and exception handlers are in place. */
    static _bound?: boolean;
    constructor(options: { program: object });
    /** What should be on the screen. */
    readonly lines: (Cell[] & { dirty?: boolean })[];
    /** What is on the screen. */
    readonly olines: Cell[][];
    alloc(): void;
    draw(firstRow: number, lastRow: number): void;
  }
}
