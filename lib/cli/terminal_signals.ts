import { runtime, type Signal } from "../core/runtime/mod.ts";
import { removeTemporaryFiles } from "../core/temporary_files.ts";

const STATUS: Record<Signal, number> = { SIGHUP: 129, SIGINT: 130, SIGTERM: 143 };
/** The milliseconds that the work gets to stop by itself. After that it is taken to be stuck. */
const GRACE = 300;

/** Turns the signals that stop a command into an abort, for as long as they are caught. */
export class StopSignals {
  /** The exit status, once one has come. */
  status?: number;
  readonly #abort = new AbortController();
  readonly #stopListening: (() => void)[] = [];

  get signal(): AbortSignal {
    return this.#abort.signal;
  }

  get areCaught(): boolean {
    return this.#stopListening.length > 0;
  }

  catch(): void {
    if (this.areCaught) return;
    for (const signal of Object.keys(STATUS) as Signal[]) {
      this.#stopListening.push(runtime.onSignal(signal, () => this.#stop(STATUS[signal])));
    }
  }

  /** A signal then ends the process at once, even in a blocked system call. */
  release(): void {
    for (const stop of this.#stopListening.splice(0)) stop();
  }

  #stop(status: number): void {
    if (this.status) this.#exit();
    this.status = status;
    this.#abort.abort();
    setTimeout(() => this.#exit(), GRACE);
  }

  #exit(): never {
    removeTemporaryFiles();
    runtime.exit(this.status!);
  }
}
