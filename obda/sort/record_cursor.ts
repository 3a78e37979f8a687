import { TAB } from "../../lib/core/bytes.ts";
import { Merge } from "./merge.ts";
import { type Mergeable, PREFIX, TAG } from "./runs.ts";

/** Goes through `key TAB rest` records in order. The current one lasts until `next`. */
export class RecordCursor {
  readonly bytes: Uint8Array;
  start = 0;
  keyEnd = 0;
  end: number;
  readonly view: DataView;
  readonly #merge: Merge;

  constructor(records: Mergeable) {
    this.#merge = new Merge(records);
    this.bytes = this.#merge.memory.bytes;
    this.view = this.#merge.memory.view;
    this.end = this.#merge.end;
  }

  get tag(): number {
    return this.view.getUint32(this.start - PREFIX + TAG, true);
  }

  next(): boolean {
    if (this.end === this.#merge.end) {
      this.end = this.#merge.start;
      if (!this.#merge.next()) return false;
    }
    const { bytes } = this, start = this.end + PREFIX;
    let keyEnd = start;
    while (bytes[keyEnd] !== TAB) keyEnd++;
    this.start = start;
    this.keyEnd = keyEnd;
    this.end = start + this.view.getUint16(start - PREFIX, true);
    return true;
  }
}
