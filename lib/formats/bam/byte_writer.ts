import { copyBytes } from "../../core/bytes.ts";

/** Little-endian numbers and bytes, in a buffer that grows. */
export class ByteWriter {
  length = 0;
  #bytes = new Uint8Array(1024);
  #view = viewOf(this.#bytes);

  get written(): Uint8Array {
    return this.#bytes.subarray(0, this.length);
  }

  uint32(value: number): this {
    const at = this.#reserve(4);
    this.#view.setUint32(at, value, true);
    return this;
  }

  uint64(value: bigint | number): this {
    if (typeof value === "number") return this.uint32(value >>> 0).uint32(value / 2 ** 32);
    const at = this.#reserve(8);
    this.#view.setBigUint64(at, value, true);
    return this;
  }

  bytes(bytes: Uint8Array): this {
    const at = this.#reserve(bytes.length);
    this.#bytes.set(bytes, at);
    return this;
  }

  /** For a few bytes, faster than making a view of them. */
  copy(bytes: Uint8Array, start: number, end: number): this {
    const at = this.#reserve(end - start);
    copyBytes(bytes, start, end, this.#bytes, at);
    return this;
  }

  #reserve(size: number): number {
    const at = this.length;
    if (at + size > this.#bytes.length) {
      const larger = new Uint8Array(2 * (at + size));
      larger.set(this.written);
      this.#bytes = larger;
      this.#view = viewOf(larger);
    }
    this.length += size;
    return at;
  }
}

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}
