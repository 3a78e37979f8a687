import { encodeText } from "../core/bytes.ts";
import type { FlatdexError } from "../core/errors.ts";
import { attempt, writeAll } from "../core/files.ts";
import type { Progress, TaskOptions } from "../core/options.ts";
import { isDescriptor, isStandardOutput } from "../core/output_paths.ts";
import { runtime } from "../core/runtime/mod.ts";
import { displayUrl, hasScheme, withoutSecrets } from "../core/secrets.ts";
import { hasTemporaryFiles, watchFiles } from "../core/temporary_files.ts";
import type { RemoteOptions } from "../io/locations.ts";
import type { Arguments } from "./command.ts";
import { httpOptions } from "./http_options.ts";
import { ProgressLine } from "./terminal_bar.ts";
import { StopSignals } from "./terminal_signals.ts";

/** Work that is over sooner shows no bar. */
const BAR_DELAY = 250;
const BAR_INTERVAL = 100;
const USUAL_COLUMNS = 80;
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
  /** The paths that the command has been given to write to, so far. */
  readonly outputs: string[] = [];
  readonly #signals = new StopSignals();
  /** Outputs that are planned or begun, by the command or by the library. */
  readonly #unfinished = new Set<string>();
  readonly #stopWatching = watchFiles({
    beforeTemporaryFile: () => this.#signals.catch(),
    outputPlanned: (path) => this.#unfinished.add(path),
    outputFinished: (path) => this.#unfinished.delete(path),
    catchesSignals: () => this.#signals.areCaught,
  });
  readonly #warnings = new Map<string, number>();
  #urls: string[] = [];
  #line = runtime.stderr.isTerminal() ? new ProgressLine("flatdex", "") : undefined;
  #nextBar = performance.now() + BAR_DELAY;
  #barIsUp = false;

  /** What to pass to the library. */
  readonly task: TaskOptions & RemoteOptions = {
    signal: this.#signals.signal,
    onProgress: (progress) => this.#drawBar(progress),
    onWarning: ({ code, message }) => {
      const count = (this.#warnings.get(code) ?? 0) + 1;
      this.#warnings.set(code, count);
      if (count <= MAX_WARNINGS_OF_A_KIND) this.note(`warning: ${message}`);
      if (count === MAX_WARNINGS_OF_A_KIND + 1) this.note("warning: more like these are not shown");
    },
  };

  /** Set once a signal has stopped the command. */
  get interruptStatus(): number | undefined {
    return this.#signals.status;
  }

  /** Takes what it needs from the arguments of the command called `name`. */
  begin(name: string, args: Arguments): void {
    this.#urls = args.positionals.filter(hasScheme);
    this.task.http = { ...httpOptions(args), signal: this.#signals.signal };
    if (!this.#line) return;
    const [file = "-"] = args.positionals;
    this.#line = new ProgressLine(name, hasScheme(file) ? displayUrl(file) : file);
  }

  /** From now on a signal aborts `task.signal`, so that temporary files are removed. */
  cleanUpOnSignal(): void {
    this.#signals.catch();
  }

  /** The exit status once a pipe's reader has gone: success, unless that cost another output. */
  afterClosedPipe(error: FlatdexError): number {
    const isTheClosedOne = (path: string) =>
      isStandardOutput(path) ? error.path === "to standard output" : path === error.path;
    const lost = [...this.#unfinished].filter((path) =>
      path !== "/dev/null" && !isTheClosedOne(path)
    );
    if (lost.length === 0) return 0;
    const names = lost.map((path) => isStandardOutput(path) ? "standard output" : path);
    const fate = lost.some(isDescriptor) ? "completed" : "written";
    this.error(`${error.message}, so ${names.join(" and ")} could not be ${fate}`);
    return 1;
  }

  note(message: string): void {
    if (!this.quiet) this.error(message);
  }

  error(message: string): void {
    this.clearBar();
    this.write(`flatdex: ${withoutSecrets(message, this.#urls)}\n`);
  }

  clearBar(): void {
    if (this.#barIsUp) this.write("\r\x1b[K");
    this.#barIsUp = false;
  }

  /** Once nothing is left to clean up, a signal can end the process at once, even in a blocked write. */
  endTask(): void {
    this.clearBar();
    if (!hasTemporaryFiles()) this.#signals.release();
  }

  [Symbol.dispose](): void {
    this.#stopWatching();
    this.clearBar();
    this.#signals.release();
  }

  #drawBar(progress: Progress): void {
    if (!this.#line || this.quiet) return;
    const now = performance.now();
    this.#line.update(progress, now);
    if (now < this.#nextBar) return;
    this.#nextBar = now + BAR_INTERVAL;
    // Some terminals go to the next line as soon as the last column is written.
    const width = (runtime.columns() ?? USUAL_COLUMNS) - 1;
    this.write(`\r${this.#line.text(width)}\x1b[K`);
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
