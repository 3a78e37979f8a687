/** Something that several handles use, and that is closed when the last of them lets go. */
export class SharedResource<Closed = void> {
  readonly #close: () => Closed;
  #holders = 1;

  /** Whoever makes it is its first holder. */
  constructor(close: () => Closed) {
    this.#close = close;
  }

  retain(): void {
    this.#holders++;
  }

  /** For the last holder, gives what closing gives, which may be a promise to await. */
  release(): Closed | undefined {
    this.#holders--;
    return this.#holders === 0 ? this.#close() : undefined;
  }
}
