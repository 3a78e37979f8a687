import { viewOf } from "../formats/bam/byte_writer.ts";
import { type Compare, joined, PREFIX, SpillFile } from "./spill_file.ts";

/** Beside its bytes, an item takes two places in the orders of the sort. */
const OVERHEAD = PREFIX + 8;
/** Less would only make for more runs. */
const LEAST_BUDGET = 1 << 16;

/**
 * Sorts items of any size, stably: by two unsigned 32-bit keys or, given `compare`, by that. Past
 * its budget it spills sorted runs into `folder`.
 */
export class Sorter {
  readonly #budget: number;
  readonly #folder: string;
  readonly #compare?: Compare;
  #bytes = new Uint8Array(LEAST_BUDGET);
  #view = viewOf(this.#bytes);
  #used = 0;
  #count = 0;
  /** Whether the items held came in the order of their keys, and the last one's keys. */
  #isInOrder = true;
  #major = 0;
  #minor = 0;
  #spill?: SpillFile;

  constructor(budget: number, folder: string, compare?: Compare) {
    this.#budget = Math.max(LEAST_BUDGET, Math.min(budget, 2 ** 31 - 1));
    this.#folder = folder;
    this.#compare = compare;
  }

  add(major: number, minor: number, item: Uint8Array): void {
    const size = PREFIX + item.length;
    if (this.#count > 0 && this.#used + size + this.#count * OVERHEAD > this.#budget) {
      this.#spillHeld();
    }
    if (this.#used + size > this.#bytes.length) {
      // Pages cost nothing until they are touched, so one jump to the budget beats doubling.
      const larger = new Uint8Array(Math.max(this.#budget, this.#used + size));
      larger.set(this.#bytes.subarray(0, this.#used));
      this.#bytes = larger;
      this.#view = viewOf(larger);
    }
    if ((major - this.#major || minor - this.#minor) < 0) this.#isInOrder = false;
    this.#major = major;
    this.#minor = minor;
    this.#view.setUint32(this.#used, major, true);
    this.#view.setUint32(this.#used + 4, minor, true);
    this.#view.setUint32(this.#used + 8, item.length, true);
    this.#bytes.set(item, this.#used + PREFIX);
    this.#used += size;
    this.#count++;
  }

  /** The items in order, joined into pieces of whole ones. Each piece overwrites the last. */
  sorted(): Iterable<Uint8Array> {
    if (!this.#spill) return joined(this.#held(PREFIX));
    this.#spillHeld();
    return joined(this.#spill.merge(this.#bytes));
  }

  [Symbol.dispose](): void {
    this.#spill?.close();
  }

  #spillHeld(): void {
    this.#spill ??= new SpillFile(this.#folder, this.#compare);
    this.#spill.addRun(this.#held(0));
    this.#used =
      this.#count =
      this.#major =
      this.#minor =
        0;
    this.#isInOrder = true;
  }

  /** The items in memory, in order, without their first `skip` bytes. */
  *#held(skip: number): Generator<Uint8Array> {
    const bytes = this.#bytes, view = this.#view, compare = this.#compare;
    const endOf = (at: number) => at + PREFIX + view.getUint32(at + 8, true);
    let order: Uint32Array = new Uint32Array(this.#count);
    for (let i = 1; i < order.length; i++) order[i] = endOf(order[i - 1]);
    if (compare) order.sort((a, b) => compare(bytes, a + PREFIX, bytes, b + PREFIX) || a - b);
    else if (!this.#isInOrder) order = sortedByKeys(order, view);
    for (const at of order) yield bytes.subarray(at + skip, endOf(at));
  }
}

/** A radix sort of the items at some places, 16 bits at a time from the lowest. */
function sortedByKeys(order: Uint32Array, view: DataView): Uint32Array {
  const count = order.length, starts = new Uint32Array(1 << 16);
  let spare: Uint32Array = new Uint32Array(count);
  for (const digit of [4, 6, 0, 2]) {
    starts.fill(0);
    for (let i = 0; i < count; i++) starts[view.getUint16(order[i] + digit, true)]++;
    if (starts.includes(count)) continue;
    for (let value = 0, sum = 0; value < starts.length; value++) {
      const items = starts[value];
      starts[value] = sum;
      sum += items;
    }
    for (let i = 0; i < count; i++) {
      spare[starts[view.getUint16(order[i] + digit, true)]++] = order[i];
    }
    [order, spare] = [spare, order];
  }
  return order;
}
