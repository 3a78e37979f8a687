// A `.gzi` is a count, then for each BGZF block with data but the first, its offset in the file and
// in the data. All are 64-bit little-endian numbers.
import { damagedIndex, FormatError } from "../../core/errors.ts";
import { type ByteSource, readBytes } from "../../core/files.ts";
import { yieldToEvents } from "../../core/options.ts";
import { isGzip } from "../sniff.ts";
import { blockSizeAt, dataSizeBefore, HEADER_SIZE } from "./bgzf_block.ts";
import { BadData, corrupt, placeBadData, TRUNCATED } from "./codec.ts";

const ROW = 16;
const PAGE_ROWS = 1024;

/** Where a block begins, in the compressed file and in its data. */
export interface BlockStart {
  stored: number;
  data: number;
}

/**
 * Walks a BGZF file's headers, without inflating. Gives its `.gzi` and the length of its data, or
 * `undefined` if it has a member of ordinary gzip.
 */
export async function findBlocks(
  file: ByteSource,
  signal?: AbortSignal,
): Promise<{ gzi: Uint8Array; size: number } | undefined> {
  const numbers: number[] = [];
  let stored = 0, size = 0, header = await readBytes(file, 0, HEADER_SIZE);
  try {
    while (stored < file.size) {
      const length = blockSizeAt(header, 0);
      if (header.length < HEADER_SIZE || stored + length > file.size) throw new BadData(TRUNCATED);
      if (length === 0 && isGzip(header)) return undefined;
      if (length === 0) throw corrupt("no BGZF block begins where one should");
      const joint = await readBytes(file, stored + length - 4, 4 + HEADER_SIZE);
      const dataSize = dataSizeBefore(joint, 4);
      if (dataSize > 0 && size > 0) numbers.push(stored, size);
      header = joint.subarray(4);
      stored += length;
      size += dataSize;
      await yieldToEvents(signal);
    }
  } catch (error) {
    throw placeBadData(error, file.path, stored);
  }
  const view = new DataView(new ArrayBuffer(8 + 8 * numbers.length));
  view.setBigUint64(0, BigInt(numbers.length / 2), true);
  numbers.forEach((number, i) => view.setBigUint64(8 + 8 * i, BigInt(number), true));
  return { gzi: new Uint8Array(view.buffer), size };
}

/** Like {@link findBlocks}, for a caller who has no use for ordinary gzip. */
export async function indexBlocks(
  file: ByteSource,
  signal?: AbortSignal,
): Promise<{ gzi: Uint8Array; size: number }> {
  const blocks = await findBlocks(file, signal);
  if (blocks) return blocks;
  const message = `Cannot index ${file.path}: a .gzi is for BGZF, and this is ordinary gzip. ` +
    'Recompress it with "flatdex bgzip"';
  throw new FormatError(message, { path: file.path });
}

/** A `.gzi`, read a page at a time as lookups need it. Block 0 is the one that it leaves out. */
export class BlockIndex {
  readonly path: string;
  /** For messages: the command that makes it. */
  readonly command: string;
  readonly count: number;
  readonly #source: ByteSource;
  readonly #rowsAt: number;
  readonly #pages: (DataView | undefined)[] = [];

  private constructor(source: ByteSource, start: number, rows: number, command: string) {
    this.command = command;
    this.path = source.path;
    this.count = rows + 1;
    this.#source = source;
    this.#rowsAt = start + 8;
  }

  /** Opens a `.gzi` that is all of `source`, or a span of it. */
  static async open(
    source: ByteSource,
    start = 0,
    length = source.size,
    command = "index",
  ): Promise<BlockIndex> {
    const head = await readBytes(source, start, 8);
    const rows = head.length === 8 ? Number(new DataView(head.buffer).getBigUint64(0, true)) : -1;
    if (length === 8 + rows * ROW && start + length <= source.size) {
      return new BlockIndex(source, start, rows, command);
    }
    throw damagedIndex(source.path, "its length does not fit its number of blocks", command);
  }

  async start(block: number): Promise<BlockStart> {
    if (block === 0) return { stored: 0, data: 0 };
    const page = Math.floor((block - 1) / PAGE_ROWS), at = (block - 1) % PAGE_ROWS * ROW;
    const view = this.#pages[page] ??= new DataView(
      (await readBytes(this.#source, this.#rowsAt + page * PAGE_ROWS * ROW, PAGE_ROWS * ROW))
        .buffer,
    );
    const number = (at: number) =>
      view.getUint32(at, true) + view.getUint32(at + 4, true) * 2 ** 32;
    return { stored: number(at), data: number(at + 8) };
  }

  /** The block that holds this offset of the data. */
  async find(offset: number): Promise<number> {
    let low = 0;
    for (let high = this.count - 1; low < high;) {
      const middle = Math.ceil((low + high) / 2);
      if ((await this.start(middle)).data <= offset) low = middle;
      else high = middle - 1;
    }
    return low;
  }
}
