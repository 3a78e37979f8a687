/** Output is gathered up to this many characters or bytes before it is passed on. */
export const PIECE_LENGTH = 1 << 16;

/** Writes text and bytes. All but long pieces go through one buffer, to save memory and calls. */
export async function writePieces(
  pieces: AsyncIterable<string | Uint8Array>,
  output: { write(bytes: Uint8Array): Promise<void> },
): Promise<void> {
  const buffer = new Uint8Array(8 * PIECE_LENGTH), encoder = new TextEncoder();
  let used = 0;
  async function flush(): Promise<void> {
    if (used > 0) await output.write(buffer.subarray(0, used));
    used = 0;
  }

  for await (const piece of pieces) {
    if (typeof piece === "string") {
      for (let at = 0; at < piece.length;) {
        if (at > 0) await flush();
        const { read, written } = encoder.encodeInto(piece.slice(at), buffer.subarray(used));
        at += read;
        used += written;
      }
    } else if (piece.length < PIECE_LENGTH) {
      buffer.set(piece, used);
      used += piece.length;
    } else {
      await flush();
      await output.write(piece);
    }
    if (used >= PIECE_LENGTH) await flush();
  }
  await flush();
}
