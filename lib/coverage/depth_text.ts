import { writeDecimal } from "../core/bytes.ts";
import { viewOf } from "../formats/bam/byte_writer.ts";

const PIECE_SIZE = 1 << 18;

/** Lines of reference, position and depth. */
export class DepthText {
  #bytes = new Uint8Array(0);

  /** `start` counts from 0. Each piece is overwritten by the next. */
  *lines(name: Uint8Array, start: number, depths: Int32Array): Generator<Uint8Array> {
    // What begins a line changes in its last digit alone, nine times in ten.
    const prefix = new Uint8Array(name.length + 24), size = PIECE_SIZE + 11 * (prefix.length + 16);
    if (this.#bytes.length < size) this.#bytes = new Uint8Array(size);
    prefix.set(name);
    prefix[name.length] = 9;
    for (let done = 0; done < depths.length;) {
      const [count, length] = this.#fill(
        prefix,
        name.length + 1,
        start + done + 1,
        depths.subarray(done),
      );
      done += count;
      yield this.#bytes.subarray(0, length);
    }
  }

  #fill(prefix: Uint8Array, tensAt: number, first: number, depths: Int32Array): [number, number] {
    const bytes = this.#bytes, to = viewOf(bytes), from = viewOf(prefix);
    let i = 0, at = 0;
    while (i < depths.length && at < PIECE_SIZE) {
      const tens = Math.floor((first + i) / 10);
      const length = tens === 0 ? tensAt : writeDecimal(prefix, tensAt, tens);
      for (let unit = first + i - 10 * tens | 0; unit < 10 && i < depths.length; unit++) {
        for (let n = 0; n < length; n += 4) to.setInt32(at + n, from.getInt32(n, true), true);
        at += length;
        bytes[at++] = 48 + unit;
        bytes[at++] = 9;
        const depth = depths[i++];
        if (depth >= 100) at = writeDecimal(bytes, at, depth);
        else {
          if (depth >= 10) bytes[at++] = 48 + (depth / 10 | 0);
          bytes[at++] = 48 + depth % 10;
        }
        bytes[at++] = 10;
      }
    }
    return [i, at];
  }
}
