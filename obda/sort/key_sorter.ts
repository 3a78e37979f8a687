import { decodeText, SPACE, TAB } from "../../lib/core/bytes.ts";
import { ArgumentError, quote } from "../../lib/core/errors.ts";
import { MAX_KEY_LENGTH } from "../file_names.ts";
import type { RecordSorter, SortedSeries } from "./record_sorter.ts";
import type { Run, SortedRecords } from "./runs.ts";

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

  runs(): Run[] {
    return this.records.runs();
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

  /** Notes that a key has this length, unless that is over the limit. */
  admits(length: number): boolean {
    if (length > this.#limit) return false;
    if (length > this.longestKey) this.longestKey = length;
    return true;
  }

  /** Checks a key and copies it. Returns the position after the copy. */
  copyKey(key: Uint8Array, start: number, end: number, to: Uint8Array, at: number): number {
    if (!this.admits(end - start)) {
      throw this.#refuse(
        key,
        start,
        end,
        `has ${end - start} bytes, and the limit is ${this.#limit}`,
      );
    }
    for (let i = start; i < end; i++) {
      const byte = key[i];
      if (byte < SPACE) throw this.#refuse(key, start, end, "holds a control character");
      to[at++] = byte;
    }
    return at;
  }

  /** Writes a key and its tab with room for `more` bytes, and returns the position after them. */
  beginRecord(key: Uint8Array, start: number, end: number, more: number): number {
    const at = this.records.reserve(Math.min(end - start, this.#limit) + more);
    const { bytes } = this.records, keyEnd = this.copyKey(key, start, end, bytes, at);
    bytes[keyEnd] = TAB;
    this.count++;
    return keyEnd + 1;
  }

  /** Adds whole records, whose keys it has admitted. */
  append(records: Uint8Array, count: number, widest: number): void {
    this.records.append(records, count, widest);
    this.count += count;
  }

  #refuse(key: Uint8Array, start: number, end: number, reason: string): ArgumentError {
    const record = decodeText(key, start, end);
    return new ArgumentError(`the ${this.namespace} key ${quote(record)} ${reason}`, { record });
  }
}
