/**
 * Which reads stay if, in start order, each is kept unless it would take the depth of those kept
 * over `limit`. `covers` has each read's stretches, as starts and ends in turn; ties go by index.
 */
export function thinned(indices: number[], covers: number[][], limit: number): number[] {
  const order = [...indices.keys()].sort((a, b) =>
    covers[a][0] - covers[b][0] || indices[a] - indices[b]
  );
  const depths = new DepthTree(covers), kept: number[] = [];
  for (const i of order) {
    if (depths.deepest(covers[i]) >= limit) continue;
    depths.add(covers[i]);
    kept.push(indices[i]);
  }
  return kept;
}

/** A segment tree over the gaps between the reads' bounds, so that a read costs a few dozen steps. */
class DepthTree {
  readonly #bounds: Float64Array;
  readonly #leaves: number;
  /** By node: the reads that cover all of it and not its parent. The root is node 1. */
  readonly #whole: Int32Array;
  /** By node: the greatest depth that it and the nodes below it account for. */
  readonly #deepest: Int32Array;

  constructor(covers: number[][]) {
    const all = new Float64Array(covers.reduce((sum, { length }) => sum + length, 0));
    let filled = 0;
    for (const bounds of covers) {
      for (const bound of bounds) all[filled++] = bound;
    }
    all.sort();
    let distinct = 0;
    for (const bound of all) {
      if (distinct === 0 || bound !== all[distinct - 1]) all[distinct++] = bound;
    }
    this.#bounds = all.subarray(0, distinct);
    this.#leaves = 2 ** Math.ceil(Math.log2(Math.max(1, distinct)));
    this.#whole = new Int32Array(2 * this.#leaves);
    this.#deepest = new Int32Array(2 * this.#leaves);
  }

  deepest(cover: number[]): number {
    let most = 0;
    for (let i = 0; i < cover.length; i += 2) {
      const from = this.#leafAt(cover[i]), to = this.#leafAt(cover[i + 1]);
      if (from < to) most = Math.max(most, this.#deepestIn(1, 0, this.#leaves, from, to));
    }
    return most;
  }

  add(cover: number[]): void {
    for (let i = 0; i < cover.length; i += 2) {
      const from = this.#leafAt(cover[i]), to = this.#leafAt(cover[i + 1]);
      if (from < to) this.#addIn(1, 0, this.#leaves, from, to);
    }
  }

  #leafAt(bound: number): number {
    let low = 0;
    for (let high = this.#bounds.length - 1; low < high;) {
      const middle = low + high >>> 1;
      if (this.#bounds[middle] < bound) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  /** The node has the leaves from `low` up to `high`. */
  #deepestIn(node: number, low: number, high: number, from: number, to: number): number {
    if (to <= low || high <= from) return 0;
    if (from <= low && high <= to) return this.#deepest[node];
    const middle = low + high >>> 1;
    return this.#whole[node] + Math.max(
      this.#deepestIn(2 * node, low, middle, from, to),
      this.#deepestIn(2 * node + 1, middle, high, from, to),
    );
  }

  #addIn(node: number, low: number, high: number, from: number, to: number): void {
    if (to <= low || high <= from) return;
    const deepest = this.#deepest;
    if (from <= low && high <= to) {
      this.#whole[node]++;
      deepest[node]++;
      return;
    }
    const middle = low + high >>> 1;
    this.#addIn(2 * node, low, middle, from, to);
    this.#addIn(2 * node + 1, middle, high, from, to);
    deepest[node] = this.#whole[node] + Math.max(deepest[2 * node], deepest[2 * node + 1]);
  }
}
