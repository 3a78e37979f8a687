/** How many keys or numbers are looked up in one pass over an index. */
export const SLICE = 1 << 17;

export function* slices<T>(items: Iterable<T>, size: number = SLICE): Generator<T[]> {
  let slice: T[] = [];
  for (const item of items) {
    if (slice.push(item) < size) continue;
    yield slice;
    slice = [];
  }
  if (slice.length > 0) yield slice;
}
