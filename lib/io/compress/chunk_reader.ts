/** Copies from chunks of any size into buffers. */
export class ChunkReader {
  readonly #chunks: AsyncIterator<Uint8Array>;
  #chunk: Uint8Array = new Uint8Array(0);
  /** What is left of a chunk while bytes that were put back are read. */
  #behind?: Uint8Array;
  #hasEnded = false;

  constructor(input: AsyncIterable<Uint8Array>) {
    this.#chunks = input[Symbol.asyncIterator]();
  }

  /** Fills `into` from `at` up to `end`, and returns how far it came. */
  async copy(into: Uint8Array, at: number, end: number): Promise<number> {
    while (at < end && (this.#chunk.length > 0 || await this.#advance())) {
      const part = this.#chunk.subarray(0, end - at);
      into.set(part, at);
      at += part.length;
      this.#chunk = this.#chunk.subarray(part.length);
    }
    return at;
  }

  async skip(count: number): Promise<void> {
    while (count > 0 && (this.#chunk.length > 0 || await this.#advance())) {
      const length = Math.min(count, this.#chunk.length);
      this.#chunk = this.#chunk.subarray(length);
      count -= length;
    }
  }

  /** Makes these the next bytes. It can be done once. */
  putBack(bytes: Uint8Array): void {
    this.#behind = this.#chunk;
    this.#chunk = bytes;
  }

  async [Symbol.asyncDispose](): Promise<void> {
    await this.#chunks.return?.();
  }

  async #advance(): Promise<boolean> {
    if (this.#behind) {
      this.#chunk = this.#behind;
      this.#behind = undefined;
    } else if (!this.#hasEnded) {
      const { done, value } = await this.#chunks.next();
      if (done) this.#hasEnded = true;
      else this.#chunk = value;
    }
    return !this.#hasEnded || this.#chunk.length > 0;
  }
}
