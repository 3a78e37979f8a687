/**
 * Gives out batches one record at a time. It behaves as an async generator would, but a record
 * costs one promise where that takes several.
 */
export class RecordIterator<T> implements AsyncIterableIterator<T> {
  readonly #read: () => AsyncIterable<T[]>;
  #batches?: AsyncIterator<T[]>;
  #batch: T[] = [];
  #index = 0;
  #isDone = false;
  /** The last of the calls that are still under way. Later ones wait for it, to keep their order. */
  #pending?: Promise<unknown>;

  constructor(read: () => AsyncIterable<T[]>) {
    this.#read = read;
  }

  [Symbol.asyncIterator](): this {
    return this;
  }

  next(): Promise<IteratorResult<T>> {
    if (this.#index < this.#batch.length && this.#pending === undefined) {
      return Promise.resolve({ value: this.#batch[this.#index++], done: false });
    }
    return this.#inTurn(() => this.#nextOfAnyBatch());
  }

  return(value?: unknown): Promise<IteratorResult<T>> {
    return this.#inTurn(async () => {
      this.#isDone = true;
      this.#batch = [];
      await this.#batches?.return?.();
      return { value, done: true };
    });
  }

  async [Symbol.asyncDispose](): Promise<void> {
    await this.return();
  }

  async throw(error?: unknown): Promise<never> {
    await this.return();
    throw error;
  }

  async #nextOfAnyBatch(): Promise<IteratorResult<T>> {
    while (this.#index >= this.#batch.length) {
      if (this.#isDone) return { value: undefined, done: true };
      // Stays so if the reading fails.
      this.#isDone = true;
      // Records that are still held while the next are made would each be copied by the collector.
      this.#batch = [];
      this.#batches ??= this.#read()[Symbol.asyncIterator]();
      const { done = false, value } = await this.#batches.next();
      this.#isDone = done;
      this.#batch = done ? [] : value;
      this.#index = 0;
    }
    return { value: this.#batch[this.#index++], done: false };
  }

  #inTurn(step: () => Promise<IteratorResult<T>>): Promise<IteratorResult<T>> {
    const result = (this.#pending?.then(step, step) ?? step()).finally(() => {
      if (this.#pending === result) this.#pending = undefined;
    });
    this.#pending = result;
    return result;
  }
}
