// Types by their letters. A lower-case c, s or i is signed, and its capital is not.
export const CHARACTER: u32 = 65, ARRAY: u32 = 66, HEX: u32 = 72, TEXT: u32 = 90, FLOAT: u32 = 102;
export const INT8: u32 = 99, INT16: u32 = 115, INT32: u32 = 105;
export const UINT8: u32 = 67, UINT16: u32 = 83, UINT32: u32 = 73;
/** The bytes "CGBi". */
const LONG_CIGAR: u32 = 0x69424743;

/** The bytes of a value of this type, or 0 if the type has no fixed size. */
export function sizeOf(type: u32): usize {
  const signed = type | 32;
  if (signed == INT8 || type == CHARACTER) return 1;
  if (signed == INT16) return 2;
  return signed == INT32 || type == FLOAT ? 4 : 0;
}

/** The address after the tag at `at`, or 0 if it is no tag that ends by `end`. */
export function skipTag(at: usize, end: usize): usize {
  if (at + 4 > end) return 0;
  const type = u32(load<u8>(at, 2));
  if (type == TEXT || type == HEX) {
    for (at += 3; at < end; at++) if (load<u8>(at) == 0) return at + 1;
    return 0;
  }
  if (type != ARRAY) {
    return sizeOf(type) > 0 && at + 3 + sizeOf(type) <= end ? at + 3 + sizeOf(type) : 0;
  }
  if (at + 8 > end || load<u8>(at, 3) == CHARACTER) return 0;
  const size = sizeOf(load<u8>(at, 3)), count = usize(load<u32>(at, 4));
  return size > 0 && count <= (end - at - 8) / size ? at + 8 + count * size : 0;
}

/** The tag `CG:B:I`, which holds a CIGAR too long for its field, or 0. */
export function findLongCigar(at: usize, end: usize): usize {
  for (let next: usize = 0; at < end && (next = skipTag(at, end)) != 0; at = next) {
    if ((load<u32>(at) | 32 << 24) == LONG_CIGAR) return at;
  }
  return 0;
}
