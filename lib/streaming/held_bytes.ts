const NOTHING = new Uint8Array(0);

/** The piece of an input that is being scanned, and the part of an entry that came before it. */
export class HeldBytes {
  /** The bytes from `#base` on that have been copied, since their pieces get overwritten. */
  #copy = NOTHING;
  #base = 0;
  length = 0;
  #piece: Uint8Array = NOTHING;
  /** Offset in the input of the piece. */
  #pieceBase = 0;

  next(piece: Uint8Array): void {
    this.#piece = piece;
  }

  /** Bytes that hold this span of the input, and the offset of the first. They last until `keepFrom`. */
  covering(start: number, end: number): { bytes: Uint8Array; base: number } {
    if (start >= this.#pieceBase) return { bytes: this.#piece, base: this.#pieceBase };
    this.#copyUpTo(end);
    return { bytes: this.#copy, base: this.#base };
  }

  /** The piece is done with, and nothing before `offset` is needed any more. */
  keepFrom(offset: number): void {
    const dropped = offset - this.#base, end = this.#pieceBase + this.#piece.length;
    if (dropped > 0 && dropped < this.length) this.#copy.copyWithin(0, dropped, this.length);
    this.length = Math.max(0, this.length - dropped);
    this.#base = offset;
    this.#copyUpTo(end);
    this.#piece = NOTHING;
    this.#pieceBase = end;
  }

  #copyUpTo(end: number): void {
    const from = this.#base + this.length, length = end - this.#base;
    if (end <= from) return;
    if (length > this.#copy.length) {
      const larger = new Uint8Array(2 * length);
      larger.set(this.#copy.subarray(0, this.length));
      this.#copy = larger;
    }
    this.#copy.set(
      this.#piece.subarray(from - this.#pieceBase, end - this.#pieceBase),
      this.length,
    );
    this.length = length;
  }
}
