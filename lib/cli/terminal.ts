import { encodeText } from "../core/bytes.ts";
import { attempt, writeAll } from "../core/files.ts";
import type { Progress, TaskOptions } from "../core/options.ts";
import { runtime } from "../core/runtime/mod.ts";
import { beforeTemporaryFiles } from "../core/temporary_files.ts";

const PHASES: Record<Progress["phase"], string> = {
  scan: "Scanning",
  write: "Writing",
  verify: "Verifying",
};
const SIGNAL_STATUS = { SIGINT: 130, SIGTERM: 143 } as const;
/** Work that is over sooner shows no bar. */
const BAR_DELAY = 250;
const BAR_INTERVAL = 100;
const BAR_WIDTH = 30;
const MAX_WARNINGS_OF_A_KIND = 10;

/** Writes to standard output, and gives the exit status for "done". */
// deno-lint-ignore require-await
export async function printText(text: string): Promise<number> {
  attempt("write", "to standard output", () => writeAll(runtime.stdout, encodeText(text)));
  return 0;
}

/** Prints labelled values, leaving out those that are undefined. */
export function printRows(rows: unknown[][]): Promise<number> {
  const shown = rows.filter(([, value]) => value !== undefined);
  return printText(shown.map(([name, value]) => `${`${name}:`.padEnd(12)}${value}\n`).join(""));
}

export function plural(count: number, one: string, many = `${one}s`): string {
  return `${count} ${count === 1 ? one : many}`;
}

/** Everything that goes to standard error, and the signals that stop a command. */
export class Terminal {
  quiet = false;
  /** Set once a signal has stopped the command. */
  interruptStatus?: number;
  /** The paths that the command writes to, so far. */
  readonly outputs: string[] = [];
  readonly #abort = new AbortController();
  readonly #stopListening: (() => void)[] = [];
  readonly #stopWatching = beforeTemporaryFiles(() => this.cleanUpOnSignal());
  readonly #warnings = new Map<string, number>();
  readonly #showsBar = runtime.stderr.isTerminal();
  #nextBar = performance.now() + BAR_DELAY;
  #barIsUp = false;

  /** What to pass to the library. */
  readonly task: TaskOptions = {
    signal: this.#abort.signal,
    onProgress: (progress) => this.#drawBar(progress),
    onWarning: ({ code, message }) => {
      const count = (this.#warnings.get(code) ?? 0) + 1;
      this.#warnings.set(code, count);
      if (count <= MAX_WARNINGS_OF_A_KIND) this.note(`warning: ${message}`);
      if (count === MAX_WARNINGS_OF_A_KIND + 1) this.note("warning: more like these are not shown");
    },
  };

  /** From now on a signal aborts `task.signal`, so that temporary files are removed. */
  cleanUpOnSignal(): void {
    if (this.#stopListening.length > 0) return;
    for (const signal of ["SIGINT", "SIGTERM"] as const) {
      const listener = () => {
        if (this.interruptStatus) runtime.exit(this.interruptStatus);
        this.interruptStatus = SIGNAL_STATUS[signal];
        this.#abort.abort();
      };
      this.#stopListening.push(runtime.onSignal(signal, listener));
    }
  }

  note(message: string): void {
    if (!this.quiet) this.error(message);
  }

  error(message: string): void {
    this.clearBar();
    this.write(`flatdex: ${message}\n`);
  }

  clearBar(): void {
    if (this.#barIsUp) this.write("\r\x1b[K");
    this.#barIsUp = false;
  }

  /** Once nothing is left to clean up, a signal can end the process at once, even in a blocked write. */
  endTask(): void {
    this.clearBar();
    for (const stop of this.#stopListening.splice(0)) stop();
  }

  [Symbol.dispose](): void {
    this.#stopWatching();
    this.endTask();
  }

  #drawBar({ phase, done, total }: Progress): void {
    if (!this.#showsBar || this.quiet || performance.now() < this.#nextBar) return;
    this.#nextBar = performance.now() + BAR_INTERVAL;
    const share = total ? Math.min(1, done / total) : 0;
    const bar = "#".repeat(Math.round(share * BAR_WIDTH)).padEnd(BAR_WIDTH, "-");
    const state = total ? `[${bar}] ${Math.floor(share * 100)}%` : `${Math.round(done / 1e6)} MB`;
    this.write(`\r${PHASES[phase].padEnd(10)}${state}\x1b[K`);
    this.#barIsUp = true;
  }

  write(text: string): void {
    try {
      writeAll(runtime.stderr, encodeText(text));
    } catch {
      // There is nowhere left to say so, and the exit status still tells.
    }
  }
}
