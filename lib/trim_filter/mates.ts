import { compareBytes, decodeText, SPACE } from "../core/bytes.ts";
import { FormatError, quote } from "../core/errors.ts";
import type { TaskOptions } from "../core/options.ts";
import { FATE, KEPT, LENGTH, ROW, SINGLETON, TITLE, TITLE_LENGTH } from "../kernels/reads.ts";
import type { ReadQueue } from "../streaming/read_queue.ts";

const MOST_NAME_WARNINGS = 5;
const DOT = 46, SLASH = 47, ONE = 49, TWO = 50;

/** Pairs the reads of two queues by order or, given one queue twice, each read with the next. */
export class Mates {
  readonly #a: ReadQueue;
  readonly #b: ReadQueue;
  readonly #step: number;
  readonly #onWarning: TaskOptions["onWarning"];
  #warnings = 0;
  #joined = new Uint8Array(0);

  constructor(a: ReadQueue, b: ReadQueue, onWarning: TaskOptions["onWarning"]) {
    this.#a = a;
    this.#b = b;
    this.#step = a === b ? 2 : 1;
    this.#onWarning = onWarning;
  }

  /** Marks the passing reads whose mates have failed. */
  markSingletons(count: number): void {
    const a = this.#a, b = this.#b;
    for (let i = 0; i < count; i += this.#step) {
      const x = (a.first + i) * ROW + FATE, y = (b.first + i + this.#step - 1) * ROW + FATE;
      if (a.rows[x] === b.rows[y]) continue;
      if (a.rows[x] === KEPT) a.rows[x] = SINGLETON;
      else b.rows[y] = SINGLETON;
    }
  }

  compareNames(count: number): void {
    const a = this.#a, b = this.#b;
    if (!this.#onWarning) return;
    for (let i = 0; i < count && this.#warnings < MOST_NAME_WARNINGS; i += this.#step) {
      const j = i + this.#step - 1;
      const x = nameStart(a, i), xEnd = nameEnd(a, i), y = nameStart(b, j), yEnd = nameEnd(b, j);
      const suffixed = hasMateSuffix(a.bytes, xEnd) && hasMateSuffix(b.bytes, yEnd) ? 1 : 0;
      if (compareBytes(a.bytes, x, xEnd - suffixed, b.bytes, y, yEnd - suffixed) === 0) continue;
      this.#warnings++;
      const last = this.#warnings === MOST_NAME_WARNINGS ? "; no more of these are reported" : "";
      const message = `Mates have different names: ${describe(a, i)} and ${describe(b, j)}${last}`;
      this.#onWarning({ code: "mate-names", message, path: b.path, record: nameOfRead(b, j) });
    }
  }

  /** The kept pairs of two queues as interleaved FASTQ, which lasts until the next call. */
  interleave(count: number): Uint8Array {
    const a = this.#a, b = this.#b, firsts = a.text(count, KEPT), seconds = b.text(count, KEPT);
    const size = firsts.length + seconds.length;
    if (2 * size > this.#joined.length) this.#joined = new Uint8Array(3 * size);
    // Both texts go after the result, since a copy within one buffer needs no view to be made.
    const joined = this.#joined;
    let x = size, y = size + firsts.length, at = 0;
    joined.set(firsts, x);
    joined.set(seconds, y);
    for (let i = 0; i < count; i++) {
      if (a.rows[(a.first + i) * ROW + FATE] !== KEPT) continue;
      const xSize = writtenSize(a, i), ySize = writtenSize(b, i);
      joined.copyWithin(at, x, x + xSize);
      joined.copyWithin(at + xSize, y, y + ySize);
      x += xSize;
      y += ySize;
      at += xSize + ySize;
    }
    return joined.subarray(0, size);
  }

  checkEnded(): void {
    const [longer, other] = this.#a.count > 0 ? [this.#a, this.#b] : [this.#b, this.#a];
    if (longer.count === 0) return;
    const cause = longer === other
      ? "the number of reads is odd"
      : `${other.path} ends after ${other.taken} reads`;
    const place = { path: longer.path, record: nameOfRead(longer, 0) };
    throw new FormatError(`No mate for ${describe(longer, 0)}: ${cause}`, place);
  }
}

/** A record has four line ends and a "+" beside its parts. */
function writtenSize({ rows, first }: ReadQueue, i: number): number {
  const row = (first + i) * ROW;
  return rows[row + TITLE_LENGTH] + 2 * rows[row + LENGTH] + 5;
}

function nameStart({ rows, first }: ReadQueue, i: number): number {
  return rows[(first + i) * ROW + TITLE] + 1;
}

function nameEnd(queue: ReadQueue, i: number): number {
  let at = nameStart(queue, i);
  const end = at - 1 + queue.rows[(queue.first + i) * ROW + TITLE_LENGTH];
  while (at < end && queue.bytes[at] > SPACE) at++;
  return at;
}

function hasMateSuffix(bytes: Uint8Array, end: number): boolean {
  const mark = bytes[end - 2], digit = bytes[end - 1];
  return (mark === SLASH || mark === DOT) && (digit === ONE || digit === TWO);
}

/** The name of the queue's read `i`, counted from its first. */
export function nameOfRead(queue: ReadQueue, i: number): string {
  return decodeText(queue.bytes, nameStart(queue, i), nameEnd(queue, i));
}

function describe(queue: ReadQueue, i: number): string {
  return `${quote(nameOfRead(queue, i))} (record ${queue.taken + i + 1} of ${queue.path})`;
}
