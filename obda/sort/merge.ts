import { FREE, KeyMemory, SLACK } from "../../lib/core/key_memory.ts";
import { type Mergeable, PREFIX, type Run } from "./runs.ts";

/** A block ends with the record that takes it to this size. */
const BLOCK_SIZE = 1 << 17;
/** Bytes of read buffers, for all runs together and for any one. */
const ALL_BUFFERS = 16 << 20, ONE_BUFFER = 1 << 17;
// A run's row in the table of lib/kernels/assembly/keys/merge.ts.
const AT = 0, END = 4, FIRST_TAG = 8, ROW = 24;

/** Merges runs, a block of whole records at a time. */
export class Merge {
  /** It holds the table, a buffer for each run, and the block. */
  readonly memory: KeyMemory;
  /** Where the block is. */
  readonly start: number;
  end: number;
  /** The memory from here on is the caller's to use. */
  readonly free: number;
  readonly #runs: Run[];
  readonly #buffers: number;
  readonly #bufferSize: number;

  constructor(records: Mergeable) {
    const runs = records.runs(), longest = PREFIX + records.widest + SLACK;
    this.#runs = runs;
    this.#buffers = FREE + ROW * runs.length;
    const share = Math.min(ONE_BUFFER, Math.floor(ALL_BUFFERS / runs.length));
    this.#bufferSize = Math.max(share, 2 * longest);
    this.start = this.#buffers + runs.length * this.#bufferSize + SLACK;
    this.end = this.start;
    this.free = this.start + BLOCK_SIZE + longest;
    this.memory = new KeyMemory(this.free);
    for (const [i, { firstTag }] of runs.entries()) {
      this.memory.view.setUint32(FREE + ROW * i + FIRST_TAG, firstTag, true);
      this.#refill(i);
    }
    if (runs.length > 0) this.memory.kernel.beginMerge(FREE, runs.length);
  }

  /** The current block, which the next overwrites. */
  get block(): Uint8Array {
    return this.memory.bytes.subarray(this.start, this.end);
  }

  next(): boolean {
    if (this.#runs.length === 0) return false;
    const { kernel } = this.memory, limit = this.start + BLOCK_SIZE;
    this.end = kernel.merge(this.start, limit);
    while (kernel.starved.value >= 0) {
      this.#refill(kernel.starved.value);
      kernel.resumeMerge();
      this.end = kernel.merge(this.end, limit);
    }
    return this.end > this.start;
  }

  #refill(run: number): void {
    const { bytes, view } = this.memory, row = FREE + ROW * run;
    const at = view.getUint32(row + AT, true), end = view.getUint32(row + END, true);
    const buffer = this.#buffers + run * this.#bufferSize, kept = buffer + end - at;
    bytes.copyWithin(buffer, at, end);
    const length = this.#runs[run].read(bytes.subarray(kept, buffer + this.#bufferSize));
    view.setUint32(row + AT, buffer, true);
    view.setUint32(row + END, kept + length, true);
  }
}
