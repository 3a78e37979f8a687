import { type VirtualOffset, virtualOffset } from "./bins.ts";
import type { ByteWriter } from "./byte_writer.ts";

/** Turns offsets in the data of a BGZF file into virtual ones. It holds 16 bytes a block. */
export class BlockMap {
  /** Where each block begins, and the last one ends: in the file, and in the data. */
  readonly #stored: number[] = [0];
  readonly #data: number[] = [0];
  /** The block that was found last, which is mostly the one wanted next. */
  #last = 0;

  /** The size of all data so far. */
  get total(): number {
    return this.#data[this.#data.length - 1];
  }

  add(storedSize: number, dataSize: number): void {
    this.#stored.push(this.#stored[this.#stored.length - 1] + storedSize);
    this.#data.push(this.total + dataSize);
  }

  /** The span of the data of the block that holds an offset. */
  dataStartOf(offset: number): number {
    return this.#data[this.#find(offset)];
  }

  dataEndOf(offset: number): number {
    return this.#data[this.#find(offset) + 1];
  }

  locate(offset: number): VirtualOffset {
    const block = this.#find(offset);
    return virtualOffset(this.#stored[block], offset - this.#data[block]);
  }

  /** Writes what `locate` gives, without making a `bigint`. */
  write(out: ByteWriter, offset: number): void {
    const block = this.#find(offset), stored = this.#stored[block];
    out.uint32(stored << 16 | offset - this.#data[block]).uint32(stored / 2 ** 16);
  }

  /** The end of one block is the start of the next, even if that is empty. */
  #find(offset: number): number {
    const data = this.#data;
    if (data[this.#last] < offset && offset < data[this.#last + 1]) return this.#last;
    let low = 0;
    for (let high = data.length - 1; low < high;) {
      const middle = (low + high) >>> 1;
      if (data[middle] < offset) low = middle + 1;
      else high = middle;
    }
    this.#last = data[low] === offset ? low : low - 1;
    return this.#last;
  }
}
