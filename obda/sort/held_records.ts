import { FREE, KeyMemory, SLACK } from "../../lib/core/key_memory.ts";
import { ITEM, placeItems, sortItems } from "./radix_sort.ts";
import { PREFIX, type Run, TAG } from "./runs.ts";

/** Sorted records pass through a buffer on their way out. The records follow it, and then the items. */
const BUFFER_SIZE = 1 << 17;
const RECORDS_AT = FREE + BUFFER_SIZE + SLACK;
/** Sorting this many gets the kernel optimized in time for the first, longest pass of the real sort. */
const TRIAL_SORT = 1 << 14;

/** Records in a kernel's memory, in the order of their coming. */
export class HeldRecords {
  readonly memory: KeyMemory = new KeyMemory(RECORDS_AT);
  count = 0;
  #end = RECORDS_AT;
  #limit = RECORDS_AT;
  /** Where the sorted items are, and how many there were. */
  #items = 0;
  #sortedCount = 0;

  /** In bytes. */
  get size(): number {
    return this.#end - RECORDS_AT;
  }

  /** Makes room for a text of up to `length` bytes, and says where in the memory it goes. */
  reserve(length: number): number {
    if (this.#end + PREFIX + length > this.#limit) this.#grow(PREFIX + length);
    return this.#end + PREFIX;
  }

  /** Completes the record whose text ends at `end`, and gives the text's length. */
  push(end: number, tag: number): number {
    const { view } = this.memory, length = end - this.#end - PREFIX;
    view.setUint16(this.#end, length, true);
    view.setUint32(this.#end + TAG, tag, true);
    this.#end = end;
    this.count++;
    return length;
  }

  /** Adds `count` whole records. */
  append(records: Uint8Array, count: number): void {
    this.reserve(records.length);
    this.memory.bytes.set(records, this.#end);
    this.#end += records.length;
    this.count += count;
  }

  sort(): void {
    const { memory, count } = this;
    if (this.#sortedCount === count) return;
    this.#items = placeItems(memory, this.#end, count);
    memory.kernel.listRecords(RECORDS_AT, count, this.#items);
    sortItems(memory, this.#items, count);
    this.#sortedCount = count;
  }

  /** It can be read until the next change. */
  run(): Run {
    this.sort();
    const { memory } = this, end = this.#items + ITEM * this.count;
    let item = this.#items;
    return {
      firstTag: 0,
      read(into) {
        const limit = FREE + Math.min(into.length, BUFFER_SIZE);
        const filled = memory.kernel.gather(item, end, FREE, limit);
        item = memory.kernel.gathered.value >>> 0;
        into.set(memory.bytes.subarray(FREE, filled));
        return filled - FREE;
      },
    };
  }

  clear(): void {
    this.count = 0;
    this.#sortedCount = 0;
    this.#end = RECORDS_AT;
  }

  #grow(more: number): void {
    if (this.#sortedCount === 0 && this.count >= TRIAL_SORT) this.sort();
    this.#limit = this.#end + more + Math.min(this.#end, 64 << 20);
    this.memory.reach(this.#limit);
  }
}
