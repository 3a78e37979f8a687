import type { ByteSource } from "./files.ts";

/** Skipping less than this costs more, in system calls, than reading through it. */
const MAX_GAP = 32 << 10;
export const MAX_READ = 1 << 18;

/**
 * Reads many spans of one source in offset order, with neighbours merged into one read.
 * Span `i` is handed over as `bytes` from `at` on; those bytes last only for that call.
 * They are in `buffer` if that holds `MAX_READ` bytes and the longest span.
 */
export async function readSpans(
  source: ByteSource,
  starts: Float64Array,
  ends: Float64Array,
  visit: (i: number, bytes: Uint8Array, at: number) => void,
  buffer: Uint8Array = new Uint8Array(0),
): Promise<void> {
  const { order, grain } = sortByStart(starts);
  for (let first = 0, next = 0; first < order.length; first = next) {
    const start = starts[order[first]] - starts[order[first]] % grain;
    let end = ends[order[first]];
    for (next = first + 1; next < order.length; next++) {
      const i = order[next];
      if (starts[i] - end > MAX_GAP || ends[i] - start > MAX_READ) break;
      end = Math.max(end, ends[i]);
    }
    if (end - start > buffer.length) {
      buffer = new Uint8Array(Math.max(end - start, 2 * buffer.length));
    }
    await source.read(buffer.subarray(0, end - start), start);
    for (let n = first; n < next; n++) visit(order[n], buffer, starts[order[n]] - start);
  }
}

/**
 * Packs start and index into one number, since a typed array sorts far faster without a comparer.
 * Where both do not fit, the order is only right to within `grain` bytes.
 */
function sortByStart(starts: Float64Array): { order: Uint32Array; grain: number } {
  const count = starts.length;
  const grain = 1 + Math.floor(starts.reduce((a, b) => Math.max(a, b), 0) * count / 2 ** 52);
  const packed = starts.map((start, i) => Math.floor(start / grain) * count + i).sort();
  const order = new Uint32Array(count);
  packed.forEach((value, n) => order[n] = value - Math.floor(value / count) * count);
  return { order, grain };
}
