import { SPACE } from "./cursor";
import { encode } from "./record";

const CR = 13, AT_SIGN = 64, TILDE = 126;

/** How many lines the last `encodeLines` took, and where their records end, even if it threw. */
export let linesDone = 0, recordsEnd: usize = 0;

/**
 * Encodes up to `most` lines that follow each other from `start`. `ends` has where each ends, less
 * `shift`. It stops before a line that ends after `limit`, may be no alignment, has a fault, or
 * names a reference that is not among the first `declared`.
 */
export function encodeLines(
  start: usize,
  ends: usize,
  most: i32,
  shift: usize,
  limit: usize,
  declared: i32,
  at: usize,
): void {
  recordsEnd = at;
  for (linesDone = 0; linesDone < most; linesDone++) {
    const lineEnd = usize(load<u32>(ends + 4 * linesDone)) + shift;
    if (lineEnd > limit) break;
    const first = i32(load<u8>(start));
    if (first <= SPACE || first == AT_SIGN || first > TILDE) break;
    let end = lineEnd;
    while (load<u8>(end - 1) == CR) end--;
    const next = encode(start, end, at);
    if (next == 0 || max(load<i32>(at, 4), load<i32>(at, 24)) >= declared) break;
    at = next;
    recordsEnd = next;
    start = lineEnd + 1;
  }
}
