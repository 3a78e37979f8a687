import { TAB } from "./bytes.ts";

/** In memory and on disk, a record's text comes after its length (2 bytes) and tag (4 bytes). */
export const PREFIX = 6;

export function writePrefix(view: DataView, start: number, end: number, tag: number): void {
  view.setUint16(start - PREFIX, end - start, true);
  view.setUint32(start - 4, tag, true);
}

/** The current one of a series of `key TAB rest` records. It lasts until `next`. */
export abstract class RecordCursor {
  bytes: Uint8Array;
  view: DataView;
  start = 0;
  keyEnd = 0;
  end = 0;

  constructor(bytes: Uint8Array) {
    this.bytes = bytes;
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  get tag(): number {
    return this.view.getUint32(this.start - 4, true);
  }

  abstract next(): boolean;

  protected moveTo(start: number): true {
    let keyEnd = start;
    while (this.bytes[keyEnd] !== TAB) keyEnd++;
    this.start = start;
    this.keyEnd = keyEnd;
    this.end = start + this.view.getUint16(start - PREFIX, true);
    return true;
  }
}

/** The records of one namespace, ready to be written. */
export interface SortedRecords {
  readonly namespace: string;
  readonly count: number;
  /** Length of the longest record. */
  readonly widest: number;
  sorted(): RecordCursor;
}
