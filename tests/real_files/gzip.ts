// BGZF made with zlib alone, so that any bytes can be packed, in blocks of any size.
import { crc32, deflateRawSync } from "node:zlib";

function block(data, level) {
  const packed = deflateRawSync(data, { level }), bytes = Buffer.alloc(packed.length + 26);
  bytes.set([31, 139, 8, 4, 0, 0, 0, 0, 0, 255, 6, 0, 66, 67, 2, 0]);
  bytes.writeUint16LE(bytes.length - 1, 16);
  bytes.set(packed, 18);
  bytes.writeUint32LE(crc32(data), bytes.length - 8);
  bytes.writeUint32LE(data.length, bytes.length - 4);
  return bytes;
}

export const END_BLOCK = block(Buffer.alloc(0));

/** At level 0, an edit to the content moves no block. */
export function bgzf(content, blockSize = 0xff00, level = 6) {
  const data = Buffer.from(content), blocks = [];
  for (let at = 0; at < data.length; at += blockSize) {
    blocks.push(block(data.subarray(at, at + blockSize), level));
  }
  return Buffer.concat([...blocks, END_BLOCK]);
}
