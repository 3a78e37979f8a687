import { LF } from "../lib/core/bytes.ts";
import { FREE, KeyMemory, SLACK } from "../lib/core/key_memory.ts";
import {
  ENTRY_FIELDS,
  type ListedEntries,
  MOST_KEY_BYTES,
  MOST_LISTED,
} from "../lib/core/listed_entries.ts";
import { ROW } from "./entry_order.ts";
import { MAX_KEY_LENGTH } from "./file_names.ts";
import type { OrderWriter } from "./order_writer.ts";
import type { KeySorter } from "./sort/key_sorter.ts";
import { PREFIX } from "./sort/runs.ts";

/** Three tabs and three numbers. */
const LOCATION_LENGTH = 3 + 10 + 16 + 16;

const ENTRIES_AT = FREE;
const KEYS_AT = ENTRIES_AT + 8 * ENTRY_FIELDS * MOST_LISTED;
const ORDER_AT = KEYS_AT + MOST_KEY_BYTES + MAX_KEY_LENGTH + SLACK;
const RECORDS_AT = ORDER_AT + ROW * MOST_LISTED + SLACK;
const END = RECORDS_AT + (ORDER_AT - KEYS_AT) + (PREFIX + LOCATION_LENGTH) * MOST_LISTED;

/** Entries on their way to a sorter and an order. A kernel makes the records and rows of many at once. */
export class EntryBatch {
  readonly #memory = new KeyMemory(END);
  readonly #bytes = this.#memory.bytes;
  readonly #numbers = new Float64Array(this.#bytes.buffer, ENTRIES_AT, ENTRY_FIELDS * MOST_LISTED);
  readonly #sorter: KeySorter;
  readonly #order?: OrderWriter;
  #count = 0;
  #keysEnd = KEYS_AT;
  /** The number of the first entry that waits. */
  #first = 0;
  #fileId = 0;

  constructor(sorter: KeySorter, order?: OrderWriter) {
    this.#sorter = sorter;
    this.#order = order;
  }

  /** The largest offset and the largest length that it has passed on. */
  get extent(): { farthest: number; longest: number } {
    const { farthest, longest } = this.#memory.kernel;
    return { farthest: farthest.value, longest: longest.value };
  }

  /** Adds the entry with this `number`. Entries that wait must be those just before it. */
  add(
    number: number,
    key: Uint8Array,
    start: number,
    end: number,
    fileId: number,
    offset: number,
    length: number,
  ): void {
    if (fileId !== this.#fileId) this.#turnTo(fileId);
    const keyEnd = this.#sorter.copyKey(key, start, end, this.#bytes, this.#keysEnd);
    const numbers = this.#numbers, at = ENTRY_FIELDS * this.#count;
    this.#bytes[keyEnd] = LF;
    this.#keysEnd = keyEnd + 1;
    numbers[at] = end - start;
    numbers[at + 1] = offset;
    numbers[at + 2] = length;
    this.#first = number - this.#count;
    this.#count++;
    if (this.#count === MOST_LISTED || keyEnd >= KEYS_AT + MOST_KEY_BYTES) this.flush();
  }

  /** Adds entries whose numbers begin with `first`. */
  addListed(first: number, fileId: number, { count, numbers, keys }: ListedEntries): void {
    this.#turnTo(fileId);
    this.#numbers.set(numbers);
    this.#bytes.set(keys, KEYS_AT);
    this.#first = first;
    this.#count = count;
    this.#keysEnd = KEYS_AT + keys.length;
    this.flush();
  }

  flush(): void {
    const count = this.#count, bytes = this.#bytes, { kernel } = this.#memory;
    if (count === 0) return;
    const keys = bytes.subarray(KEYS_AT, this.#keysEnd), keyOffset = this.#order?.keys.size ?? 0;
    const end = kernel.addEntries(
      ENTRIES_AT,
      count,
      this.#fileId,
      KEYS_AT,
      this.#first,
      keyOffset,
      RECORDS_AT,
      ORDER_AT,
    );
    this.#count = 0;
    this.#keysEnd = KEYS_AT;
    this.#sorter.append(bytes.subarray(RECORDS_AT, end), count, kernel.widest.value);
    this.#order?.add(bytes.subarray(ORDER_AT, ORDER_AT + ROW * count), keys);
  }

  #turnTo(fileId: number): void {
    this.flush();
    this.#fileId = fileId;
  }
}
