// BGZF is gzip cut into members of at most 64 KiB, each with its own length in its header.
import type { Warning } from "../../core/errors.ts";
import { BAD_CHECKSUM, BadData, type Codec, corrupt, TRUNCATED } from "./codec.ts";

export const HEADER_SIZE = 18;
const TRAILER_SIZE = 8;
export const MAX_BLOCK_SIZE = 1 << 16;
/** As in htslib: even data that does not compress then fits a block. */
export const BLOCK_DATA_SIZE = 0xff00;

const HEADER = [31, 139, 8, 4, 0, 0, 0, 0, 0, 255, 6, 0, 66, 67, 2, 0];
/** The empty block that ends a file. */
export const END_BLOCK: Uint8Array = new Uint8Array([
  ...HEADER,
  27,
  0,
  3,
  0,
  0,
  0,
  0,
  0,
  0,
  0,
  0,
  0,
]);

/** The length of the block whose header is at `at`, or 0 if that is no BGZF header. */
export function blockSizeAt(bytes: Uint8Array, at: number): number {
  // Time, extra flags and system (bytes 4 to 9) are free.
  const fits = at + HEADER_SIZE <= bytes.length &&
    HEADER.every((byte, i) => (i >= 4 && i < 10) || bytes[at + i] === byte);
  const size = fits ? (bytes[at + 16] | bytes[at + 17] << 8) + 1 : 0;
  return size >= HEADER_SIZE + TRAILER_SIZE ? size : 0;
}

function uint32At(bytes: Uint8Array, at: number): number {
  return (bytes[at] | bytes[at + 1] << 8 | bytes[at + 2] << 16 | bytes[at + 3] << 24) >>> 0;
}

/** The uncompressed length of the block that ends at `end`. */
export function dataSizeBefore(bytes: Uint8Array, end: number): number {
  const size = uint32At(bytes, end - 4);
  if (size > MAX_BLOCK_SIZE) throw corrupt(`a block claims to hold ${size} bytes`);
  return size;
}

export function missingEndBlock(path: string): Warning {
  const message = `${path} lacks the block that ends a BGZF file, and may be truncated`;
  return { code: "no-end-block", message, path };
}

/** Inflates whole blocks, and checks each one's length and checksum. Each lasts until the next. */
export function* inflateBlocks(codec: Codec, bytes: Uint8Array): Generator<Uint8Array> {
  for (let at = 0, end = 0; at < bytes.length; at = end) {
    end = at + blockSizeAt(bytes, at);
    if (end === at) throw corrupt("no BGZF block begins where one should");
    if (end > bytes.length) throw new BadData(TRUNCATED);
    const size = dataSizeBefore(bytes, end);
    const data = codec.inflateRaw(bytes.subarray(at + HEADER_SIZE, end - TRAILER_SIZE), size);
    if (data.length !== size || codec.crc32(data) !== uint32At(bytes, end - TRAILER_SIZE)) {
      throw new BadData(BAD_CHECKSUM);
    }
    yield data;
  }
}

/** The blocks for some data, in pieces. */
export function* deflateBlocks(
  codec: Codec,
  bytes: Uint8Array,
  level: number,
): Generator<Uint8Array> {
  for (let at = 0; at < bytes.length; at += BLOCK_DATA_SIZE) {
    const data = bytes.subarray(at, at + BLOCK_DATA_SIZE);
    let packed = codec.deflateRaw(data, level);
    const room = MAX_BLOCK_SIZE - HEADER_SIZE - TRAILER_SIZE;
    if (packed.length > room) packed = codec.deflateRaw(data, 0);
    const last = HEADER_SIZE + packed.length + TRAILER_SIZE - 1;
    const trailer = new DataView(new ArrayBuffer(TRAILER_SIZE));
    trailer.setUint32(0, codec.crc32(data), true);
    trailer.setUint32(4, data.length, true);
    yield* [
      new Uint8Array([...HEADER, last & 255, last >> 8]),
      packed,
      new Uint8Array(trailer.buffer),
    ];
  }
}

/** The first `length` bytes of `input` are whole blocks to inflate or, with a `level`, data to deflate. */
export interface BlockJob {
  input: Uint8Array;
  output: Uint8Array;
  length: number;
  level?: number;
}

/** The length of the output, or what is wrong with the input. */
export type BlockResult = number | string;

export interface Answer extends Pick<BlockJob, "input" | "output"> {
  result: BlockResult;
}

export function buffersOf({ input, output }: Answer | BlockJob): ArrayBuffer[] {
  return [input.buffer, output.buffer] as ArrayBuffer[];
}

export function runBlockJob(codec: Codec, { input, output, length, level }: BlockJob): BlockResult {
  const bytes = input.subarray(0, length);
  let used = 0;
  try {
    for (
      const piece of level === undefined
        ? inflateBlocks(codec, bytes)
        : deflateBlocks(codec, bytes, level)
    ) {
      output.set(piece, used);
      used += piece.length;
    }
    return used;
  } catch (error) {
    if (error instanceof BadData) return error.message;
    throw error;
  }
}
