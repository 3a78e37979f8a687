import type { ByteSource } from "./files.ts";

/** Skipping less than this costs more, in system calls, than reading through it. */
const MAX_GAP = 32 << 10;
const MAX_READ = 1 << 18;

/**
 * Reads many spans of one source in offset order, with neighbours merged into one read.
 * Span `i` is handed over as `bytes` from `at` on; those bytes last only for that call.
 */
export async function readSpans(
  source: ByteSource,
  starts: Float64Array,
  ends: Float64Array,
  visit: (i: number, bytes: Uint8Array, at: number) => void,
): Promise<void> {
  const order = Array.from(starts.keys()).sort((a, b) => starts[a] - starts[b]);
  let buffer = new Uint8Array(0);
  for (let first = 0, next = 0; first < order.length; first = next) {
    const start = starts[order[first]];
    let end = ends[order[first]];
    for (next = first + 1; next < order.length; next++) {
      const i = order[next];
      if (starts[i] - end > MAX_GAP || ends[i] - start > MAX_READ) break;
      end = Math.max(end, ends[i]);
    }
    if (end - start > buffer.length) buffer = new Uint8Array(end - start);
    await source.read(buffer.subarray(0, end - start), start);
    for (let n = first; n < next; n++) visit(order[n], buffer, starts[order[n]] - start);
  }
}
