// Checkpoints are places in an ordinary gzip file from which it can be inflated. Their table is laid
// out so that it can be written in one pass and read in part: see docs/gzip.md.
import { encodeText } from "../../core/bytes.ts";
import { damagedIndex } from "../../core/errors.ts";
import { type ByteSource, readBytes } from "../../core/files.ts";
import { crc32, STATE_SIZE } from "../../kernels/inflate.ts";
import { MAX_BLOCK_SIZE } from "./bgzf_block.ts";
import { BadData } from "./codec.ts";
import { inflateBlocks } from "./inflate_blocks.ts";

export const ROW_SIZE = 32, FOOTER_SIZE = 16;
const MAGIC = encodeText("FDXGZX\0\x01");
const PAGE_ROWS = 128, MOST_PAGES = 256;
/** No table that we write has a longer span, in the file or in its data. */
export const LONGEST_SPAN = 128 << 20;

/** A row of the table. The first is the start of the file, and the last its end. */
export interface Checkpoint {
  /** Offsets in the data, in the file, and (of the kernel's state) in the table. */
  data: number;
  stored: number;
  state: number;
  /** The CRC-32 of the file up to here. */
  checksum: number;
}

/** What lies between two checkpoints. */
export interface Span {
  start: Checkpoint;
  end: Checkpoint;
}

/** The end of a table: its rows and its footer. */
export function encodeRows(rows: Checkpoint[]): Uint8Array {
  const bytes = new Uint8Array(rows.length * ROW_SIZE + FOOTER_SIZE);
  const view = new DataView(bytes.buffer);
  let at = 0;
  for (const { data, stored, state, checksum } of rows) {
    view.setBigUint64(at, BigInt(data), true);
    view.setBigUint64(at + 8, BigInt(stored), true);
    view.setBigUint64(at + 16, BigInt(state), true);
    view.setUint32(at + 24, checksum, true);
    view.setUint32(at + 28, crc32(bytes.subarray(at, at + 28)), true);
    at += ROW_SIZE;
  }
  view.setBigUint64(at, BigInt(rows.length), true);
  bytes.set(MAGIC, at + 8);
  return bytes;
}

function numberAt(view: DataView, at: number): number {
  return view.getUint32(at, true) + view.getUint32(at + 4, true) * 2 ** 32;
}

/** A table of checkpoints, read as lookups need it. */
export class CheckpointTable {
  readonly path: string;
  /** The command that makes it. */
  readonly command: string;
  readonly source: ByteSource;
  readonly start: number;
  readonly #rowsAt: number;
  readonly #count: number;
  readonly #pages = new Map<number, Uint8Array>();

  private constructor(place: TablePlace, count: number) {
    this.path = place.source.path;
    this.command = place.command;
    this.source = place.source;
    this.start = place.start;
    this.#rowsAt = place.start + place.length - FOOTER_SIZE - count * ROW_SIZE;
    this.#count = count;
  }

  /** Gives `undefined` if what is there is no table of this kind. */
  static async open(place: TablePlace): Promise<CheckpointTable | undefined> {
    const { source, start, length } = place;
    if (length < FOOTER_SIZE || start + length > source.size) return undefined;
    const footer = await readBytes(source, start + length - FOOTER_SIZE, FOOTER_SIZE);
    if (!MAGIC.every((byte, i) => footer[8 + i] === byte)) return undefined;
    const table = new CheckpointTable(place, numberAt(new DataView(footer.buffer), 0));
    if (table.#count >= 2 && table.#rowsAt >= start) return table;
    throw table.#damaged("its length does not fit its number of checkpoints");
  }

  /** The end of the file. */
  last(): Promise<Checkpoint> {
    return this.#row(this.#count - 1);
  }

  /** The span that holds this offset of the data. */
  async find(offset: number): Promise<Span> {
    let low = 0;
    for (let high = this.#count - 2; low < high;) {
      const middle = Math.ceil((low + high) / 2);
      if ((await this.#row(middle)).data <= offset) low = middle;
      else high = middle - 1;
    }
    const start = await this.#row(low), end = await this.#row(low + 1);
    const isSound = start.data <= offset && offset < end.data &&
      isWithin(end.data - start.data, LONGEST_SPAN) &&
      isWithin(end.stored - start.stored, LONGEST_SPAN) &&
      isWithin(end.state - start.state, MAX_BLOCK_SIZE) && this.start + end.state <= this.#rowsAt;
    if (isSound) return { start, end };
    throw this.#damaged(`checkpoint ${low} is out of order`);
  }

  /** The kernel's state at the start of a span. */
  async stateAt({ start, end }: Span): Promise<Uint8Array> {
    if (start.stored === 0) return new Uint8Array(STATE_SIZE);
    const block = await readBytes(this.source, this.start + start.state, end.state - start.state);
    try {
      const state = inflateBlocks(block);
      if (state.length === STATE_SIZE) return state.slice();
    } catch (error) {
      if (!(error instanceof BadData)) throw error;
    }
    throw this.#damaged(`the checkpoint for byte ${start.stored} is corrupt`);
  }

  async #row(number: number): Promise<Checkpoint> {
    const page = await this.#page(Math.floor(number / PAGE_ROWS)),
      at = number % PAGE_ROWS * ROW_SIZE;
    const view = new DataView(page.buffer, at, ROW_SIZE);
    if (crc32(page.subarray(at, at + 28)) !== view.getUint32(28, true)) {
      throw this.#damaged(`checkpoint ${number} fails its checksum`);
    }
    return {
      data: numberAt(view, 0),
      stored: numberAt(view, 8),
      state: numberAt(view, 16),
      checksum: view.getUint32(24, true),
    };
  }

  async #page(number: number): Promise<Uint8Array> {
    let page = this.#pages.get(number);
    if (page) return page;
    const first = number * PAGE_ROWS, rows = Math.min(PAGE_ROWS, this.#count - first);
    page = await readBytes(this.source, this.#rowsAt + first * ROW_SIZE, rows * ROW_SIZE);
    if (this.#pages.size >= MOST_PAGES) this.#pages.clear();
    this.#pages.set(number, page);
    return page;
  }

  #damaged(reason: string): Error {
    return damagedIndex(this.path, reason, this.command);
  }
}

/** Where a compressed file's table lies: all of a file, or a span of a store's `blocks.dat`. */
export interface TablePlace {
  source: ByteSource;
  start: number;
  length: number;
  /** For messages: the command that makes it. */
  command: "index" | "faidx";
}

function isWithin(length: number, most: number): boolean {
  return length >= 0 && length <= most;
}
