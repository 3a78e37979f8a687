import { ArgumentError } from "../lib/core/errors.ts";

export function closedError(path: string): ArgumentError {
  return new ArgumentError(`Cannot use ${path}: it is closed`, { path });
}

/** A handle's iterators that have begun and not ended. They hold files, so closing ends them. */
export class OpenIterators {
  readonly #path: string;
  readonly #open = new Set<AsyncGenerator<unknown>>();

  constructor(path: string) {
    this.#path = path;
  }

  /** Passes on what `steps` gives. If `endAll` cuts that short, the next step throws. */
  async *track<T>(steps: AsyncGenerator<T>): AsyncGenerator<T> {
    this.#open.add(steps);
    try {
      for await (const step of steps) {
        yield step;
        if (!this.#open.has(steps)) throw closedError(this.#path);
      }
    } finally {
      this.#open.delete(steps);
    }
  }

  /** A step that is under way is finished first. */
  async endAll(): Promise<void> {
    const open = [...this.#open];
    this.#open.clear();
    await Promise.all(open.map((steps) => steps.return(undefined)));
  }
}
