import type { Cover } from "./cover.ts";

/**
 * Adds up reads as steps in a window, which moves on as its depths are taken. Positions count from
 * 0, and ends are exclusive.
 */
export class Depths {
  /** The window's first position. No read may be added before it, once it has moved. */
  start = 0;
  #end = Infinity;
  readonly #steps: Int32Array;
  readonly #depths: Int32Array;
  /** Positions and sizes, in turn, of the steps beyond the window. */
  #later: number[] = [];
  #depth = 0;

  constructor(size: number) {
    this.#steps = new Int32Array(size);
    this.#depths = new Int32Array(size);
  }

  get windowEnd(): number {
    return this.start + this.#steps.length;
  }

  /** Begins anew, once all depths are taken. What lies outside `start` up to `end` is not counted. */
  restart(start: number, end: number): void {
    this.start = start;
    this.#end = end;
    this.#depth = 0;
  }

  add({ bounds, length }: Cover): void {
    for (let i = 0; i < length; i++) this.#step(bounds[i], i & 1 ? -1 : 1);
  }

  /**
   * The depths up to the window's end, or to `end` if that is the last to be asked for and all
   * steps lie before it. They last until the next call, and the steps are left at zero.
   */
  take(end: number): Int32Array {
    const steps = this.#steps, depths = this.#depths;
    const count = Math.max(0, Math.min(steps.length, end - this.start));
    let depth = this.#depth;
    for (let i = 0; i < count; i++) {
      depth += steps[i];
      depths[i] = depth;
    }
    steps.fill(0, 0, count + 1);
    this.#depth = depth;
    this.start += count;
    const later = this.#later;
    if (later.length > 0) this.#later = [];
    for (let i = 0; i < later.length && this.start < end; i += 2) {
      this.#step(later[i], later[i + 1]);
    }
    return depths.subarray(0, count);
  }

  #step(position: number, size: number): void {
    if (position >= this.#end) return;
    const at = Math.max(0, position - this.start);
    if (at < this.#steps.length) this.#steps[at] += size;
    else this.#later.push(position, size);
  }
}
