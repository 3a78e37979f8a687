import { filterHits, type Hits } from "../../obda/hits.ts";
import type { StoreRecord } from "../../obda/key_table.ts";
import { ArgumentError } from "../core/errors.ts";
import { checkValue, listOf, untilAborted } from "../core/options.ts";
import { slices } from "../core/slices.ts";
import { keyFilter, type KeyListOptions } from "../entries/key_filter.ts";
import type { Narrow } from "../entries/select_records.ts";
import type { StoreReader } from "../entries/store_reader.ts";

/** The entries that a handle shows, and their indices: all of a file's, or a subset in any order. */
export class Selection {
  readonly reader: StoreReader;
  /** For a subset, each entry's number in the file. */
  readonly #numbers?: number[];
  #indexOfNumber?: Map<number, number>;

  constructor(reader: StoreReader, numbers?: number[]) {
    this.reader = reader;
    this.#numbers = numbers;
  }

  get count(): number {
    return this.#numbers?.length ?? this.reader.snapshot.count;
  }

  get numbers(): readonly number[] | undefined {
    return this.#numbers;
  }

  subset(indices: readonly number[]): Selection {
    return new Selection(this.reader, this.#toNumbers(indices));
  }

  async records(indices: readonly number[], signal?: AbortSignal): Promise<StoreRecord[]> {
    const numbers = this.#toNumbers(indices);
    await this.reader.data.check("whole", signal);
    return await untilAborted(this.#order.records(numbers), signal);
  }

  /** The same for any number of entries, in bounded batches. */
  async *batches(
    indices: number | Iterable<number>,
    signal?: AbortSignal,
  ): AsyncGenerator<StoreRecord[]> {
    for (const slice of slices(listOf(indices))) yield await this.records(slice, signal);
  }

  /** The entries' keys in order, or the distinct keys of a secondary namespace in byte order. */
  async *keys(options: KeyListOptions): AsyncGenerator<string[]> {
    const { reader } = this, { namespace } = options;
    if (reader.namespace(namespace) !== reader.namespace()) {
      for await (const keys of reader.sortedKeys(options)) yield await this.#keep(keys, namespace);
      return;
    }
    const filter = keyFilter(options);
    for await (const keys of this.#keysInOrder()) yield filter.apply(keys);
  }

  async *#keysInOrder(): AsyncGenerator<string[]> {
    await this.reader.data.check("whole");
    if (!this.#numbers) return yield* this.#order.keys();
    for (const numbers of slices(this.#numbers)) {
      yield (await this.#order.records(numbers)).map(({ id }) => id);
    }
  }

  /** The indices of each key's entries. */
  async indicesOf(keys: readonly string[], namespace?: string): Promise<number[][]> {
    const found = await this.reader.lookup(keys, namespace);
    await this.reader.data.check("whole");
    return (await this.#indices(found)).map((group) => group.filter((index) => index >= 0));
  }

  /** For a subset: drops the records that are not selected. */
  get narrow(): Narrow | undefined {
    return this.#numbers && ((hits) => this.#narrow(hits));
  }

  async #narrow(hits: Hits): Promise<Hits> {
    await this.reader.data.check("entry");
    const [indices] = await this.#indices([hits.records]);
    return filterHits(hits, (i) => indices[i] >= 0);
  }

  /** Drops the keys that no selected entry has. */
  async #keep(keys: string[], namespace?: string): Promise<string[]> {
    if (!this.#numbers) return keys;
    const indices = await this.#indices(await this.reader.lookup(keys, namespace));
    return keys.filter((_, i) => indices[i].some((index) => index >= 0));
  }

  get #order() {
    return this.reader.snapshot.order!;
  }

  /** Each record's index, or -1 if it is not selected. */
  async #indices(found: StoreRecord[][]): Promise<number[][]> {
    const numbers = await this.#order.numbersAt(found.flat().map(({ offset }) => offset));
    const indexOf = this.#numbers &&
      (this.#indexOfNumber ??= new Map(this.#numbers.map((number, index) => [number, index])));
    const indices = indexOf ? numbers.map((number) => indexOf.get(number) ?? -1) : numbers;
    let next = 0;
    return found.map((records) => {
      const first = next;
      next += records.length;
      return indices.slice(first, next);
    });
  }

  #toNumbers(indices: readonly number[]): number[] {
    return indices.map((index) => {
      if (!Number.isInteger(index) || index < 0 || index >= this.count) {
        checkValue("An entry index", index, ["a whole number", Number.isInteger]);
        const path = this.reader.data.path(0);
        const message = `Entry index ${index} is out of range: there are ${this.count} entries ` +
          `of ${path}, counted from 0`;
        throw new ArgumentError(message, { path });
      }
      return this.#numbers ? this.#numbers[index] : index;
    });
  }
}
