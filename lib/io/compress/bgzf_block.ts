// BGZF is gzip cut into members of at most 64 KiB, each with its own length in its header.
import type { Warning } from "../../core/errors.ts";
import { type Codec, corrupt } from "./codec.ts";

export const HEADER_SIZE = 18;
const TRAILER_SIZE = 8;
export const MAX_BLOCK_SIZE = 1 << 16;
/** As in htslib: even data that does not compress then fits a block. */
export const BLOCK_DATA_SIZE = 0xff00;

const HEADER = [31, 139, 8, 4, 0, 0, 0, 0, 0, 255, 6, 0, 66, 67, 2, 0];
/** The empty block that ends a file. */
export const END_BLOCK: Uint8Array = new Uint8Array([...HEADER, 27, 0, 3, ...Array(9).fill(0)]);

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

/**
 * Writes the blocks for some data, and returns their length.
 * Workers run this function's text, so it may use nothing from outside itself.
 */
export function deflateBlocks(
  codec: Codec,
  bytes: Uint8Array,
  level: number,
  output: Uint8Array,
): number {
  const header = [31, 139, 8, 4, 0, 0, 0, 0, 0, 255, 6, 0, 66, 67, 2, 0];
  const dataSize = 0xff00, headerSize = 18, trailerSize = 8, chunkSize = 1 << 16;
  const view = new DataView(output.buffer, output.byteOffset, output.length);
  let used = 0;
  for (let at = 0; at < bytes.length; at += dataSize) {
    const data = bytes.subarray(at, at + dataSize);
    let packed = codec.deflateRawSync(data, { level, chunkSize });
    if (headerSize + packed.length + trailerSize > 1 << 16) {
      packed = codec.deflateRawSync(data, { level: 0, chunkSize });
    }
    const end = used + headerSize + packed.length + trailerSize;
    output.set(header, used);
    view.setUint16(used + header.length, end - used - 1, true);
    output.set(packed, used + headerSize);
    view.setUint32(end - 8, codec.crc32(data), true);
    view.setUint32(end - 4, data.length, true);
    used = end;
  }
  return used;
}
