/** Records that are read as they are asked for. One over a path or bytes can be read again. */
export class RecordStream<T> implements AsyncIterable<T> {
  readonly #read: () => AsyncIterable<T[]>;

  /** Wraps a function that starts a pass over the records. */
  constructor(read: () => AsyncIterable<T[]>) {
    this.#read = read;
  }

  /** One record at a time. */
  async *[Symbol.asyncIterator](): AsyncIterableIterator<T> {
    for await (const batch of this.#read()) for (const record of batch) yield record;
  }

  /** The same records in arrays of convenient size, which saves an `await` for each. */
  batches(): AsyncIterable<T[]> {
    return this.#read();
  }

  /** All records, in memory. */
  async toArray(): Promise<T[]> {
    return (await Array.fromAsync(this.#read())).flat(1) as T[];
  }

  /** The named fields of all records as parallel lists, in memory. */
  async toColumns<K extends keyof T>(...fields: K[]): Promise<{ [F in K]: T[F][] }> {
    const columns = fields.map((): unknown[] => []);
    for await (const batch of this.#read()) {
      fields.forEach((field, i) => batch.forEach((record) => columns[i].push(record[field])));
    }
    return Object.fromEntries(fields.map((field, i) => [field, columns[i]])) as {
      [F in K]: T[F][];
    };
  }
}
