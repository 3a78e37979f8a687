import { viewOf } from "../formats/bam/byte_writer.ts";
import { type Compare, joined, PIECE_SIZE, PREFIX, SpillFile } from "./spill_file.ts";

/** Beside its bytes, an item takes two places in the orders of the sort. */
const OVERHEAD = PREFIX + 8;
/** Less would only make for more runs. */
const LEAST_BUDGET = 1 << 16;

/** Up to this many bytes, a loop copies faster than making a view does. */
const SHORT = 64;
/** Where the 16-bit digits of the keys are in a prefix, from the lowest. */
const MINOR_DIGITS = [4, 6], MAJOR_DIGITS = [0, 2];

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
  #spill?: SpillFile;

  constructor(budget: number, folder: string, compare?: Compare) {
    this.#budget = Math.max(LEAST_BUDGET, Math.min(budget, 2 ** 31 - 1));
    this.#folder = folder;
    this.#compare = compare;
  }

  /** The item is the bytes of `from` from `start` up to `end`. */
  add(major: number, minor: number, from: DataView, start: number, end: number): void {
    const size = PREFIX + end - start;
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
    this.#view.setUint32(this.#used, major, true);
    this.#view.setUint32(this.#used + 4, minor, true);
    this.#view.setUint32(this.#used + 8, end - start, true);
    copy(from, start, end, this.#bytes, this.#view, this.#used + PREFIX);
    this.#used += size;
    this.#count++;
  }

  /** The items in order, joined into pieces of whole ones. Each piece overwrites the last. */
  sorted(): Iterable<Uint8Array> {
    if (!this.#spill) return this.#held(PREFIX);
    this.#spillHeld();
    return joined(this.#spill.merge(this.#bytes));
  }

  [Symbol.dispose](): void {
    this.#spill?.close();
  }

  #spillHeld(): void {
    this.#spill ??= new SpillFile(this.#folder, this.#compare);
    this.#spill.addRun(this.#held(0));
    this.#used = this.#count = 0;
  }

  /** The items in memory, in order and in pieces, each item without its first `skip` bytes. */
  *#held(skip: number): Generator<Uint8Array> {
    const order = this.#order(), piece = new Uint8Array(PIECE_SIZE), pieceView = viewOf(piece);
    const view = this.#view;
    let used = 0;
    for (let i = 0; i < order.length; i++) {
      const start = order[i] + skip, end = endOf(view, order[i]);
      if (used > 0 && used + end - start > PIECE_SIZE) {
        yield piece.subarray(0, used);
        used = 0;
      }
      if (end - start > PIECE_SIZE) yield this.#bytes.subarray(start, end);
      else {
        copy(view, start, end, piece, pieceView, used);
        used += end - start;
      }
    }
    if (used > 0) yield piece.subarray(0, used);
  }

  /** The places of the items in memory, in order. */
  #order(): Uint32Array {
    const bytes = this.#bytes, view = this.#view, compare = this.#compare;
    let order: Uint32Array = new Uint32Array(this.#count);
    for (let i = 1; i < order.length; i++) order[i] = endOf(view, order[i - 1]);
    if (compare) {
      return order.sort((a, b) => compare(bytes, a + PREFIX, bytes, b + PREFIX) || a - b);
    }
    if (isInOrder(order, view)) return order;
    // A file that is sorted by position has its minor keys in order within each major one. If this
    // one does not, the first sort has done no harm, since it is stable.
    order = sortedBy(MAJOR_DIGITS, order, view);
    return isInOrder(order, view)
      ? order
      : sortedBy([...MINOR_DIGITS, ...MAJOR_DIGITS], order, view);
  }
}

function endOf(view: DataView, item: number): number {
  return item + PREFIX + view.getUint32(item + 8, true);
}

function copy(
  from: DataView,
  start: number,
  end: number,
  to: Uint8Array,
  toView: DataView,
  at: number,
): void {
  if (end - start > SHORT || (end - start) % 4 !== 0) {
    to.set(new Uint8Array(from.buffer, from.byteOffset + start, end - start), at);
    return;
  }
  for (; start < end; start += 4, at += 4) toView.setInt32(at, from.getInt32(start, true), true);
}

function isInOrder(order: Uint32Array, view: DataView): boolean {
  for (let i = 1; i < order.length; i++) {
    const major = view.getUint32(order[i], true) - view.getUint32(order[i - 1], true);
    const minor = view.getUint32(order[i] + 4, true) - view.getUint32(order[i - 1] + 4, true);
    if ((major || minor) < 0) return false;
  }
  return true;
}

/** A radix sort of the items at some places. */
function sortedBy(digits: number[], order: Uint32Array, view: DataView): Uint32Array {
  const count = order.length, starts = new Uint32Array(1 << 16);
  let spare: Uint32Array = new Uint32Array(count);
  for (const digit of digits) {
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
