import { viewOf } from "../formats/bam/byte_writer.ts";
import { SortKeys } from "./sort_keys.ts";
import { type Compare, joined, PIECE_SIZE, PREFIX, SpillFile } from "./spill_file.ts";

/** Less would only make for more runs. */
const LEAST_BUDGET = 1 << 16;
/** Sorted items are gathered at the start of the memory, which needs no view for each copy. */
const ITEMS_AT = PIECE_SIZE;

/**
 * Sorts items of any size, stably: by two unsigned 32-bit keys or, given `compare`, by that. Past
 * its budget it spills sorted runs into `folder`.
 */
export class Sorter {
  #bytes = new Uint8Array(ITEMS_AT + LEAST_BUDGET);
  #view = viewOf(this.#bytes);
  readonly #budget: number;
  readonly #folder: string;
  readonly #compare?: Compare;
  readonly #keys = new SortKeys();
  #end = ITEMS_AT;
  /** The size of the piece that was gathered last. */
  #gathered = 0;
  #spill?: SpillFile;

  constructor(budget: number, folder: string, compare?: Compare) {
    this.#budget = Math.max(LEAST_BUDGET, Math.min(budget, 2 ** 31 - 1 - ITEMS_AT));
    this.#folder = folder;
    this.#compare = compare;
  }

  /** `reserve` may replace it. */
  get view(): DataView {
    return this.#view;
  }

  /** Adds an item of `size` bytes, and says where in `view` the caller is to write it. */
  reserve(major: number, minor: number, size: number): number {
    const { count } = this.#keys, held = this.#end - ITEMS_AT + count * SortKeys.BYTES_EACH;
    if (count > 0 && held + size > this.#budget) this.#spillHeld();
    const start = this.#end;
    if (start + size > this.#bytes.length) this.#grow(start + size);
    this.#end = start + size;
    this.#keys.add(major, minor, start, start + size);
    return start;
  }

  /** The item is the bytes of `from` from `start` up to `end`. */
  add(major: number, minor: number, from: DataView, start: number, end: number): void {
    const at = this.reserve(major, minor, end - start);
    this.#bytes.set(new Uint8Array(from.buffer, from.byteOffset + start, end - start), at);
  }

  /** The items in order, joined into pieces of whole ones. Each piece overwrites the last. */
  sorted(): Iterable<Uint8Array> {
    if (!this.#spill) return this.#held(false);
    this.#spillHeld();
    return joined(this.#spill.merge(this.#bytes.subarray(ITEMS_AT)));
  }

  [Symbol.dispose](): void {
    this.#spill?.close();
  }

  #grow(end: number): void {
    // Pages cost nothing until they are touched, so one jump to the budget beats doubling.
    const larger = new Uint8Array(Math.max(ITEMS_AT + this.#budget, end));
    larger.set(this.#bytes.subarray(0, this.#end));
    this.#bytes = larger;
    this.#view = viewOf(larger);
  }

  #spillHeld(): void {
    this.#spill ??= new SpillFile(this.#folder, this.#compare);
    this.#spill.addRun(this.#held(true));
    this.#end = ITEMS_AT;
    this.#keys.count = 0;
  }

  /** The items in memory, in order and in pieces. */
  *#held(withPrefixes: boolean): Generator<Uint8Array> {
    const order = this.#order(), keys = this.#keys;
    for (let done = 0; done < order.length;) {
      const next = this.#gather(order, done, withPrefixes);
      if (next > done) {
        yield this.#bytes.subarray(0, this.#gathered);
        done = next;
        continue;
      }
      const large = order[done++];
      if (withPrefixes) yield this.#bytes.subarray(0, this.#writePrefix(large, 0));
      yield this.#bytes.subarray(keys.start(large), keys.start(large + 1));
    }
  }

  /** Fills a piece with the items from place `i` of the order on, and gives the first one left. */
  #gather(order: Uint32Array, i: number, withPrefixes: boolean): number {
    const keys = this.#keys, limit = PIECE_SIZE - PREFIX;
    let used = 0;
    while (i < order.length) {
      const first = order[i], start = keys.start(first), farthest = start + limit - used;
      let next = first + 1;
      if (keys.start(next) > farthest) break;
      i++;
      if (withPrefixes) used = this.#writePrefix(first, used);
      else {
        // Items that are neighbours in memory too are copied as one.
        for (; i < order.length && order[i] === next && keys.start(next + 1) <= farthest; i++) {
          next++;
        }
      }
      this.#bytes.copyWithin(used, start, keys.start(next));
      used += keys.start(next) - start;
    }
    this.#gathered = used;
    return i;
  }

  #writePrefix(item: number, at: number): number {
    const keys = this.#keys;
    this.#view.setUint32(at, keys.major(item), true);
    this.#view.setUint32(at + 4, keys.minor(item), true);
    this.#view.setUint32(at + 8, keys.start(item + 1) - keys.start(item), true);
    return at + PREFIX;
  }

  #order(): Uint32Array {
    const bytes = this.#bytes, keys = this.#keys, compare = this.#compare;
    if (!compare) return keys.sorted();
    return keys.unsorted().sort((a, b) =>
      compare(bytes, keys.start(a), bytes, keys.start(b)) || a - b
    );
  }
}
