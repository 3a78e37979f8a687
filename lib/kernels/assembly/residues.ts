// AssemblyScript. After a change, run `deno task kernels`.
// Positions are addresses. All but `wrap` may read and write 16 bytes past the end of their data.

/**
 * Copies `count` residues out of lines that hold `width` of them in `stride` bytes, starting at
 * `column`. False if a line does not end where it should, or a byte is `forbidden` or not printable.
 */
export function unwrap(
  from: usize,
  count: i32,
  column: f64,
  width: f64,
  stride: f64,
  to: usize,
  forbidden: i32,
): bool {
  const gap = usize(stride - width), end = to + usize(count);
  const whole = usize(min(width, f64(count)));
  let length = usize(min(width - column, f64(count)));
  for (let at = to;;) {
    for (let i: usize = 0; i < length; i += 16) v128.store(at + i, v128.load(from + i));
    at += length;
    if (at == end) break;
    from += length + gap;
    if (load<u8>(from - 1) != 10 || load<u8>(from - gap) > 32) return false;
    length = min(whole, end - at);
  }
  v128.store(end, i8x16.splat(65));
  let wrong = i8x16.splat(0);
  for (let at = to; at < end; at += 16) {
    const bytes = v128.load(at);
    const outside = i8x16.gt_u(i8x16.sub(bytes, i8x16.splat(33)), i8x16.splat(126 - 33));
    wrong = v128.or(wrong, v128.or(outside, i8x16.eq(bytes, i8x16.splat(i8(forbidden)))));
  }
  return !v128.any_true(wrong);
}

/** Replaces letters through a table of 32 positions in the alphabet (A is 1), keeping their case or not. */
export function translate(at: usize, count: i32, table: usize, toUpper: bool): void {
  const low = v128.load(table), high = v128.load(table, 16);
  const kept = i8x16.splat(toUpper ? 0x40 : 0x60);
  for (const end = at + usize(count); at < end; at += 16) {
    const bytes = v128.load(at), place = v128.and(bytes, i8x16.splat(31));
    const folded = i8x16.sub(v128.or(bytes, i8x16.splat(32)), i8x16.splat(97));
    const found = v128.or(
      i8x16.swizzle(low, place),
      i8x16.swizzle(high, i8x16.sub(place, i8x16.splat(16))),
    );
    const letters = v128.or(found, v128.and(bytes, kept));
    v128.store(at, v128.bitselect(letters, bytes, i8x16.lt_u(folded, i8x16.splat(26))));
  }
}

/** Copies `count` bytes in reverse order. It may read 16 bytes before `from`. */
export function reverse(from: usize, count: i32, to: usize): void {
  const backwards = i8x16(15, 14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 0);
  for (let i: usize = 0; i < usize(count); i += 16) {
    v128.store(to + i, i8x16.swizzle(v128.load(from + usize(count) - i - 16), backwards));
  }
}

/** Copies `count` bytes into lines of `width`, starting at `column`, with an LF after each full line. */
export function wrap(from: usize, count: i32, column: f64, width: f64, to: usize): void {
  const end = from + usize(count), whole = usize(min(width, f64(count + 1)));
  for (let room = usize(min(width - column, f64(count + 1))); from < end; room = whole) {
    const length = min(room, end - from);
    if (length >= 16) {
      for (let i: usize = 0; i + 16 < length; i += 16) v128.store(to + i, v128.load(from + i));
      v128.store(to + length - 16, v128.load(from + length - 16));
    } else for (let i: usize = 0; i < length; i++) store<u8>(to + i, load<u8>(from + i));
    from += length;
    to += length;
    if (length == room) store<u8>(to++, 10);
  }
}
