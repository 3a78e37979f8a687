import { compareBytes, copyBytes, decodeText } from "./bytes.ts";

/**
 * Numbers distinct names in the order they come. It keeps them as bytes, since a `Map` of strings
 * is several times slower and larger, and has room for only 2²⁴.
 */
export class NameTable {
  size = 0;
  /** The most bytes in a name. */
  longest = 0;
  #bytes: Uint8Array = new Uint8Array(1 << 10);
  /** As in a `ByteList`, but typed: a plain array is too short for the largest databases. */
  #bounds: Float64Array = new Float64Array(1 << 6);
  /** Pairs of a hash and a name's number plus one, at most half of them in use. */
  #slots = new Int32Array(1 << 8);

  /** `expected` names fit without the table having to grow. */
  constructor(expected = 0) {
    if (expected >= this.#bounds.length) this.#grow(2 ** Math.ceil(Math.log2(expected + 1)));
  }

  /** False if the name was there already. */
  add(bytes: Uint8Array, start: number, end: number): boolean {
    if (this.size + 1 === this.#bounds.length) this.#grow(2 * this.#bounds.length);
    const hash = hashOf(bytes, start, end), slot = this.#slotOf(hash, bytes, start, end);
    if (this.#slots[slot + 1] !== 0) return false;
    const used = this.#bounds[this.size];
    if (used + end - start > this.#bytes.length) {
      const larger = new Uint8Array(2 * (used + end - start));
      larger.set(this.#bytes.subarray(0, used));
      this.#bytes = larger;
    }
    this.#bounds[++this.size] = copyBytes(bytes, start, end, this.#bytes, used);
    this.#slots[slot] = hash;
    this.#slots[slot + 1] = this.size;
    if (end - start > this.longest) this.longest = end - start;
    return true;
  }

  /** The name's number, or -1. */
  find(bytes: Uint8Array, start: number, end: number): number {
    return this.#slots[this.#slotOf(hashOf(bytes, start, end), bytes, start, end) + 1] - 1;
  }

  name(number: number): string {
    return decodeText(this.#bytes, this.#bounds[number], this.#bounds[number + 1]);
  }

  /** The slot that has the name, or the empty one where it belongs. */
  #slotOf(hash: number, bytes: Uint8Array, start: number, end: number): number {
    const slots = this.#slots, mask = slots.length - 2;
    for (let slot = hash & mask;; slot = (slot + 2) & mask) {
      const next = slots[slot + 1];
      if (next === 0) return slot;
      if (slots[slot] !== hash) continue;
      const from = this.#bounds[next - 1], to = this.#bounds[next];
      if (compareBytes(this.#bytes, from, to, bytes, start, end) === 0) return slot;
    }
  }

  #grow(capacity: number): void {
    const old = this.#slots, slots = this.#slots = new Int32Array(4 * capacity);
    const bounds = new Float64Array(capacity), mask = slots.length - 2;
    bounds.set(this.#bounds);
    this.#bounds = bounds;
    for (let from = 0; from < old.length; from += 2) {
      if (old[from + 1] === 0) continue;
      let slot = old[from] & mask;
      while (slots[slot + 1] !== 0) slot = (slot + 2) & mask;
      slots[slot] = old[from];
      slots[slot + 1] = old[from + 1];
    }
  }
}

/** FNV-1a, with its high bits folded into the low ones that choose a slot. */
function hashOf(bytes: Uint8Array, start: number, end: number): number {
  let hash = 0x811c9dc5 | 0;
  for (let i = start; i < end; i++) hash = Math.imul(hash ^ bytes[i], 0x01000193);
  return hash ^ (hash >>> 15);
}
