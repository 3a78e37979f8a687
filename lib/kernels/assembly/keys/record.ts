// A record is its text's length (2 bytes), a tag (4 bytes) and the text, which is `key TAB rest`.
// Records lie end to end, in memory and on disk.
export const TAG: usize = 2, PREFIX: usize = 6;
export const TAB = 9;

/** The longest text that `endRecord` has seen. The caller may reset it. */
export let widest: usize = 0;

export function sizeOf(record: usize): usize {
  return PREFIX + usize(load<u16>(record));
}

/** Completes a record whose text has been written up to `end`. */
export function endRecord(record: usize, end: usize, tag: u32): usize {
  const length = end - record - PREFIX;
  store<u16>(record, length);
  store<u32>(record, tag, TAG);
  widest = max(widest, length);
  return end;
}

/** Eight bytes of a key as a number that sorts as they do, with zeros past the key's end. */
export function wordAt(key: usize): u64 {
  const bytes = load<u64>(key), marked = bytes ^ 0x0909090909090909;
  // Of the bytes that gain their top bit by having 1 taken off, the first is a zero.
  const tabs = (marked - 0x0101010101010101) & ~marked & 0x8080808080808080;
  return bswap<u64>(bytes & (((tabs & -tabs) >> 7) - 1));
}

export function keyLength(key: usize): usize {
  return sharedLength(key, key);
}

/** How many bytes two keys have in common at their beginning. */
export function sharedLength(one: usize, other: usize): usize {
  let length: usize = 0;
  while (true) {
    const bytes = v128.load(one + length);
    const differ = i8x16.ne(bytes, v128.load(other + length));
    const ends = i8x16.bitmask(v128.or(differ, i8x16.eq(bytes, i8x16.splat(i8(TAB)))));
    if (ends != 0) return length + usize(ctz(ends));
    length += 16;
  }
}

/** Below zero if the first key sorts first, and zero if they are equal. */
export function compareKeys(one: usize, other: usize): i32 {
  const shared = sharedLength(one, other);
  const a = i32(load<u8>(one + shared)), b = i32(load<u8>(other + shared));
  return select(-1, a, a == TAB) - select(-1, b, b == TAB);
}
