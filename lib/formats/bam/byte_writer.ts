/** Little-endian numbers and bytes, in a buffer that grows. */
export class ByteWriter {
  length = 0;
  #view = new DataView(new ArrayBuffer(1024));

  get written(): Uint8Array {
    return new Uint8Array(this.#view.buffer, 0, this.length);
  }

  uint32(value: number): this {
    const at = this.#reserve(4);
    this.#view.setUint32(at, value, true);
    return this;
  }

  uint64(value: bigint | number): this {
    const at = this.#reserve(8);
    this.#view.setBigUint64(at, BigInt(value), true);
    return this;
  }

  bytes(bytes: Uint8Array): this {
    const at = this.#reserve(bytes.length);
    this.written.set(bytes, at);
    return this;
  }

  #reserve(size: number): number {
    if (this.length + size > this.#view.byteLength) {
      const larger = new Uint8Array(2 * (this.length + size));
      larger.set(this.written);
      this.#view = new DataView(larger.buffer);
    }
    return (this.length += size) - size;
  }
}

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}
