/** All bits set in the first `count` bytes, of up to 16, and none in the others. */
export function firstLanes(count: usize): v128 {
  const places = i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
  return i8x16.lt_s(places, i8x16.splat(i8(count)));
}
