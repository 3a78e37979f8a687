import { TAB } from "../../lib/core/bytes.ts";

/** In memory and on disk, a record's text comes after its length (2 bytes) and tag (4 bytes). */
export const PREFIX = 6;

export function writePrefix(view: DataView, start: number, end: number, tag: number): void {
  view.setUint16(start - PREFIX, end - start, true);
  view.setUint32(start - 4, tag, true);
}

/** A tab becomes a zero byte, and only a zero byte gains its top bit by having 1 taken off. */
function hasTab(word: number): boolean {
  const marked = word ^ 0x09090909;
  return ((marked - 0x01010101) & ~marked & 0x80808080) !== 0;
}

/** The current one of a series of `key TAB rest` records. It lasts until `next`. */
export abstract class RecordCursor {
  bytes: Uint8Array;
  view: DataView;
  start = 0;
  keyEnd = 0;
  end = 0;
  /** What the stored tag counts from. */
  firstTag = 0;

  constructor(bytes: Uint8Array) {
    this.bytes = bytes;
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  get tag(): number {
    return this.firstTag + this.view.getUint32(this.start - 4, true);
  }

  abstract next(): boolean;

  /** Copies the record from `start` on, four bytes at a time, and returns the position after it. */
  copyTo(to: DataView, at: number, start: number = this.start): number {
    const { view, end } = this;
    const length = end - start;
    if (length < 4) {
      for (let i = 0; i < length; i++) to.setUint8(at + i, view.getUint8(start + i));
      return at + length;
    }
    for (let i = 0; i < length - 4; i += 4) {
      to.setInt32(at + i, view.getInt32(start + i, true), true);
    }
    // The last four may overlap those before them.
    to.setInt32(at + length - 4, view.getInt32(end - 4, true), true);
    return at + length;
  }

  protected moveTo(start: number): true {
    const { view } = this, end = start + view.getUint16(start - PREFIX, true);
    let keyEnd = start;
    while (keyEnd + 4 <= end && !hasTab(view.getInt32(keyEnd, true))) keyEnd += 4;
    while (view.getUint8(keyEnd) !== TAB) keyEnd++;
    this.start = start;
    this.keyEnd = keyEnd;
    this.end = end;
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
