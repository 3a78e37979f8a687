import { decodeText, SPACE, TAB, writeDecimal } from "../lib/core/bytes.ts";
import type { Crc32 } from "../lib/core/checksum.ts";
import { FileWriter } from "../lib/core/file_writer.ts";
import { FREE, KeyMemory, SLACK } from "../lib/core/key_memory.ts";
import { ROW } from "./entry_order.ts";
import { HEADER_LENGTH } from "./file_names.ts";
import { Merge } from "./sort/merge.ts";
import { type Mergeable, PREFIX } from "./sort/runs.ts";

/** Rows are written when they reach this size. */
const ROWS_SIZE = 1 << 18;
// Why the kernel's `primaryRows` stops.
const REPEATED = 1, EXTENDED = 2;

/** The texts of two records that have one key. */
export type Repeat = [first: string, second: string];

/** Writes the header and the padded records of a key file. */
export class KeyFileWriter extends FileWriter {
  /** The first key seen that the next one begins with. */
  prefixOfAnother?: string;
  /** Where `writePrimary` gave up. */
  repeat?: Repeat;
  readonly #width: number;

  constructor(path: string, width: number, crc32: Crc32) {
    super(path, crc32);
    this.#width = Math.max(1, width); // Every peer divides by it.
    this.used = writeDecimal(this.bytes, 0, this.#width, HEADER_LENGTH);
  }

  /** Now and then it yields the number of rows so far. It stops at a key that repeats. */
  writePrimary(records: Mergeable): Generator<number> {
    const width = this.#width;
    return this.#writeRows(records, ({ kernel, bytes, view }, from, end, to, limit) => {
      const watches = this.prefixOfAnother === undefined;
      const rowsEnd = kernel.primaryRows(from, end, to, limit, width, watches);
      const last = bytes.subarray(rowsEnd - width, rowsEnd), next = kernel.stop.value;
      if (kernel.outcome.value === EXTENDED) {
        this.prefixOfAnother = decodeText(last, 0, last.indexOf(TAB));
      } else if (kernel.outcome.value === REPEATED) {
        const second = decodeText(bytes, next + PREFIX, next + PREFIX + view.getUint16(next, true));
        this.repeat = [
          decodeText(last, 0, last.findLastIndex((byte) => byte !== SPACE) + 1),
          second,
        ];
      }
      return rowsEnd;
    });
  }

  /** Like `writePrimary`. Given `digits`, keys lead to their records' tags, padded to that many. */
  writeSecondary(records: Mergeable, digits = 0): Generator<number> {
    return this.#writeRows(
      records,
      ({ kernel }, ...places) => kernel.secondaryRows(...places, this.#width, digits),
    );
  }

  /** Writes a primary record for each row of `order.dat`, under its number, padded to `digits`. */
  writeNumbers(order: Iterable<Uint8Array>, digits: number): void {
    const memory = new KeyMemory();
    let number = 0;
    for (const block of order) {
      const count = block.length / ROW, rows = FREE + block.length + SLACK;
      memory.reach(rows + count * this.#width);
      memory.bytes.set(block, FREE);
      const end = memory.kernel.numberRows(FREE, count, number, digits, rows, this.#width);
      this.write(memory.bytes.subarray(rows, end));
      number += count;
    }
  }

  *#writeRows(
    records: Mergeable,
    makeRows: (memory: KeyMemory, from: number, end: number, to: number, limit: number) => number,
  ): Generator<number> {
    const merge = new Merge(records), { memory } = merge, width = this.#width;
    // The kernel looks at the last row that was written, so that is kept before the new ones.
    const rows = merge.free + width, limit = rows + ROWS_SIZE;
    memory.reach(limit + width + SLACK);
    while (merge.next()) {
      for (let from = merge.start; from < merge.end; from = memory.kernel.stop.value) {
        const end = makeRows(memory, from, merge.end, rows, limit);
        if (this.repeat) return;
        this.write(memory.bytes.subarray(rows, end));
        memory.bytes.copyWithin(rows - width, end - width, end);
      }
      yield Math.floor(this.size / width);
    }
  }
}
