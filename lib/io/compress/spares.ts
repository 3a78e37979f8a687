/** In milliseconds. A process that has nothing else to do waits this long before it ends. */
const KEPT_FOR = 2;

/**
 * Costly things that one reader is done with, kept for a reader that follows at once, as the queries
 * of a loop do. The others are discarded.
 */
export class Spares<T> {
  readonly #items: T[] = [];
  readonly #most: number;
  readonly #discard: (item: T) => void;
  #timer?: ReturnType<typeof setTimeout>;

  constructor(most: number, discard: (item: T) => void = () => {}) {
    this.#most = most;
    this.#discard = discard;
  }

  keep(item: T): void {
    if (this.#items.length === this.#most) return this.#discard(item);
    this.#items.push(item);
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.#items.splice(0).forEach(this.#discard), KEPT_FOR);
  }

  take(): T | undefined {
    if (this.#items.length === 1) clearTimeout(this.#timer);
    return this.#items.pop();
  }
}
