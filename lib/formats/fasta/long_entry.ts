import { decodeText, encodeText, LF } from "../../core/bytes.ts";
import { CHUNK_SIZE } from "../../io/lines.ts";
import { growMemory } from "../../kernels/kernel.ts";
import { createLineKernel, type LineKernel } from "../../kernels/lines.ts";

// The kernel's memory holds a piece of the entry, its residues, and those wrapped.
const JOINED_AT = CHUNK_SIZE + 64, WRAPPED_AT = 2 * JOINED_AT;
/** As the kernel has it: printable, with no white space first, and not PIR's. */
const PLAIN_HEADER = /^>(?!..;)([!-~][\t -~]*)\r?$/;

let shared: { kernel: LineKernel; memory: Uint8Array } | undefined;

function sharedKernel(): { kernel: LineKernel; memory: Uint8Array } {
  if (shared) return shared;
  const kernel = createLineKernel();
  growMemory(kernel.memory, WRAPPED_AT + 2 * JOINED_AT);
  return shared = { kernel, memory: new Uint8Array(kernel.memory.buffer) };
}

/** A plain FASTA entry of any length, which goes through the kernel a piece at a time. */
export class LongEntry {
  readonly header: string;
  readonly #body: Uint8Array;
  #length = 0;

  private constructor(header: string, body: Uint8Array) {
    this.header = header;
    this.#body = body;
  }

  /** None if it has anything but a plain header and residues. */
  static of(bytes: Uint8Array): LongEntry | undefined {
    const lineEnd = bytes.subarray(0, 1 << 12).indexOf(LF);
    const header = lineEnd > 0 && PLAIN_HEADER.exec(decodeText(bytes, 0, lineEnd))?.[1];
    if (!header) return undefined;
    const entry = new LongEntry(header.trimEnd(), bytes.subarray(lineEnd));
    for (let at = 0; at < entry.#body.length; at += CHUNK_SIZE) {
      const count = entry.#join(at);
      if (count < 0) return undefined;
      entry.#length += count;
    }
    return entry;
  }

  sequence(): string {
    const residues = new Uint8Array(this.#length), { memory } = sharedKernel();
    for (let at = 0, done = 0; at < this.#body.length; at += CHUNK_SIZE) {
      const count = this.#join(at);
      residues.set(memory.subarray(JOINED_AT, JOINED_AT + count), done);
      done += count;
    }
    return decodeText(residues);
  }

  /** The entry's text in lines of `width`. Each piece is overwritten by the next. */
  *wrapped(width: number): Generator<Uint8Array> {
    yield encodeText(`>${this.header}\n`);
    const { kernel, memory } = sharedKernel();
    // Another entry may use the kernel while a piece is being written.
    const piece = new Uint8Array(2 * Math.min(CHUNK_SIZE, this.#body.length));
    let column = 0;
    for (let at = 0; at < this.#body.length; at += CHUNK_SIZE) {
      const count = this.#join(at), first = Math.min(count, width - column);
      if (count === 0) continue;
      let end = kernel.wrapResidues(JOINED_AT, first, width, WRAPPED_AT);
      end = kernel.wrapResidues(JOINED_AT + first, count - first, width, end);
      column = (column + count) % width;
      // The next piece goes on in a line that is not full.
      if (column > 0) end--;
      piece.set(memory.subarray(WRAPPED_AT, end));
      yield piece.subarray(0, end - WRAPPED_AT);
    }
    if (column > 0) yield Uint8Array.of(LF);
  }

  /** Puts the residues of one piece at `JOINED_AT`. Returns how many, or -1 if it is not plain. */
  #join(at: number): number {
    const { kernel, memory } = sharedKernel(), piece = this.#body.subarray(at, at + CHUNK_SIZE);
    memory.set(piece);
    // The piece may end between a CR and its LF.
    memory[piece.length] = LF;
    const end = kernel.joinResidues(0, piece.length, JOINED_AT);
    return kernel.stop() === piece.length ? end - JOINED_AT : -1;
  }
}
