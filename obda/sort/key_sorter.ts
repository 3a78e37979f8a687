import { decodeText, SPACE, TAB } from "../../lib/core/bytes.ts";
import { ArgumentError, quote } from "../../lib/core/errors.ts";
import { MAX_KEY_LENGTH } from "../file_names.ts";
import type { RecordCursor, SortedRecords } from "./record_cursor.ts";
import type { RecordSorter, SortedSeries } from "./record_sorter.ts";

/** A sorter's content, in a form that can be sent to another thread. */
export interface SortedKeys {
  namespace: string;
  count: number;
  longestKey: number;
  records: SortedSeries;
}

/** The records of one namespace, with the checks that keep a key from breaking its key file. */
export class KeySorter implements SortedRecords {
  readonly namespace: string;
  readonly records: RecordSorter;
  longestKey = 0;
  count = 0;
  readonly #limit: number;

  constructor(namespace: string, records: RecordSorter, limit: number) {
    this.namespace = namespace;
    this.records = records;
    this.#limit = Math.min(limit, MAX_KEY_LENGTH);
  }

  get widest(): number {
    return this.records.widest;
  }

  sorted(): RecordCursor {
    return this.records.sorted();
  }

  handOver(): SortedKeys {
    const { namespace, count, longestKey } = this;
    return { namespace, count, longestKey, records: this.records.handOver() };
  }

  /** `firstTag` is added to the tag of each of the other's records. */
  absorb(other: SortedKeys, firstTag: number): void {
    this.count += other.count;
    this.longestKey = Math.max(this.longestKey, other.longestKey);
    this.records.absorb(other.records, firstTag);
  }

  /** Writes a key and its tab with room for `more` bytes, and returns the position after them. */
  beginRecord(key: Uint8Array, start: number, end: number, more: number): number {
    if (end - start > this.longestKey) {
      if (end - start > this.#limit) {
        const reason = `has ${end - start} bytes, and the limit is ${this.#limit}`;
        throw this.#refuse(key, start, end, reason);
      }
      this.longestKey = end - start;
    }
    let at = this.records.reserve(end - start + more);
    const bytes = this.records.bytes;
    for (let i = start; i < end; i++) {
      const byte = key[i];
      if (byte < SPACE) throw this.#refuse(key, start, end, "holds a control character");
      bytes[at++] = byte;
    }
    bytes[at] = TAB;
    this.count++;
    return at + 1;
  }

  #refuse(key: Uint8Array, start: number, end: number, reason: string): ArgumentError {
    const record = decodeText(key, start, end);
    return new ArgumentError(`the ${this.namespace} key ${quote(record)} ${reason}`, { record });
  }
}
