/** An item's row: its two keys, and where its bytes begin. */
const MAJOR = 0, MINOR = 1, START = 2, ROW = 3;
const DIGIT_BITS = 16, DIGIT_MASK = (1 << DIGIT_BITS) - 1;

/** The two unsigned 32-bit keys and the place of each item that a sorter holds. */
export class SortKeys {
  /** What an item costs here, with its two places in the orders of the sort. */
  static readonly BYTES_EACH: number = 4 * ROW + 8;

  count = 0;
  #rows = new Uint32Array(ROW << 10);

  /** Items lie end to end. */
  add(major: number, minor: number, start: number, end: number): void {
    const row = ROW * this.count++;
    if (row + 2 * ROW > this.#rows.length) this.#grow();
    const rows = this.#rows;
    rows[row + MAJOR] = major;
    rows[row + MINOR] = minor;
    rows[row + START] = start;
    rows[row + ROW + START] = end;
  }

  major(item: number): number {
    return this.#rows[ROW * item + MAJOR];
  }

  minor(item: number): number {
    return this.#rows[ROW * item + MINOR];
  }

  /** That of the item after the last is where the last ends. */
  start(item: number): number {
    return this.#rows[ROW * item + START];
  }

  /** The items' numbers, in the order of their coming. */
  unsorted(): Uint32Array {
    const order = new Uint32Array(this.count);
    for (let i = 0; i < order.length; i++) order[i] = i;
    return order;
  }

  /** The items' numbers, by key. Equal ones keep their order. */
  sorted(): Uint32Array {
    const rows = this.#rows, order = this.unsorted();
    if (isInOrder(rows, order)) return order;
    // A file that is sorted by position has its minor keys in order within each major one. If this
    // one does not, the first sort has done no harm, since it is stable.
    const spare = new Uint32Array(order.length);
    sortBy(MAJOR, rows, order, spare);
    if (isInOrder(rows, order)) return order;
    sortBy(MINOR, rows, order, spare);
    sortBy(MAJOR, rows, order, spare);
    return order;
  }

  #grow(): void {
    const larger = new Uint32Array(4 * this.#rows.length);
    larger.set(this.#rows);
    this.#rows = larger;
  }
}

function isInOrder(rows: Uint32Array, order: Uint32Array): boolean {
  for (let i = 1; i < order.length; i++) {
    const row = ROW * order[i], last = ROW * order[i - 1];
    const field = rows[row + MAJOR] === rows[last + MAJOR] ? MINOR : MAJOR;
    if (rows[row + field] < rows[last + field]) return false;
  }
  return true;
}

/** A radix sort of `order` by one key. */
function sortBy(field: number, rows: Uint32Array, order: Uint32Array, spare: Uint32Array): void {
  for (const shift of [0, DIGIT_BITS]) {
    const counts = countDigits(field, shift, rows, order.length);
    if (counts.includes(order.length)) continue;
    distribute(field, shift, rows, startsOf(counts), order, spare);
    order.set(spare);
  }
}

function countDigits(field: number, shift: number, rows: Uint32Array, count: number): Uint32Array {
  const counts = new Uint32Array(DIGIT_MASK + 1);
  for (let i = 0; i < count; i++) counts[rows[ROW * i + field] >>> shift & DIGIT_MASK]++;
  return counts;
}

/** Turns each count into the sum of those before it. */
function startsOf(counts: Uint32Array): Uint32Array {
  for (let digit = 0, sum = 0; digit < counts.length; digit++) {
    const count = counts[digit];
    counts[digit] = sum;
    sum += count;
  }
  return counts;
}

function distribute(
  field: number,
  shift: number,
  rows: Uint32Array,
  starts: Uint32Array,
  from: Uint32Array,
  to: Uint32Array,
): void {
  for (let i = 0; i < from.length; i++) {
    to[starts[rows[ROW * from[i] + field] >>> shift & DIGIT_MASK]++] = from[i];
  }
}
