interface WaitingRead {
  file: string;
  position: number;
  run(): Promise<void>;
}

/**
 * Runs reads one at a time, so that many at once need no more memory than one. Those that wait
 * together go in file order, so that they inflate each span once, as a batch does.
 */
export class ReadTurns {
  readonly #waiting: WaitingRead[] = [];
  #isServing = false;

  take(file: string, position: number, read: () => Promise<void>): Promise<void> {
    return new Promise((resolve, reject) => {
      this.#waiting.push({ file, position, run: () => read().then(resolve, reject) });
      if (!this.#isServing) this.#serve();
    });
  }

  /** A read that comes during a round waits for the next, so none is put off for ever. */
  async #serve(): Promise<void> {
    this.#isServing = true;
    while (this.#waiting.length > 0) {
      for (const { run } of this.#waiting.splice(0).sort(inFileOrder)) await run();
    }
    this.#isServing = false;
  }
}

function inFileOrder(a: WaitingRead, b: WaitingRead): number {
  if (a.file === b.file) return a.position - b.position;
  return a.file < b.file ? -1 : 1;
}
