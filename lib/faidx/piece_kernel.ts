import { quote } from "../core/errors.ts";
import { MAX_READ } from "../core/read_spans.ts";
import { growMemory } from "../kernels/kernel.ts";
import { createResidueKernel, type ResidueKernel } from "../kernels/residues.ts";
import { type FaiRecord, FASTA_MARK } from "./fai.ts";
import { type IndexedFasta, OR_ODD } from "./indexed_fasta.ts";

/** A long slice is cut into pieces that span at most this many bytes of the file. */
export const PIECE = 1 << 16;

// The kernel's memory: two tables, a piece and its reverse, what was read, and the output.
const FORWARD_TABLE = 0, REVERSE_TABLE = 32, PLAIN = 128, REVERSED = PLAIN + PIECE + 64;
export const READ = REVERSED + PIECE + 64, OUTPUT = READ + MAX_READ + 64;

/** IUPAC codes and their complements. */
export const COMPLEMENTS: [string, string] = ["ATCGRYKMBVDH", "TAGCYRMKVBHD"];

/** What becomes of the letters. */
export interface Letters {
  toUpper: boolean;
  /** Tables from `letterTable`. A forward piece needs none to stay as it is. */
  forward?: Uint8Array;
  reverse: Uint8Array;
}

/** Turns pieces of a file, read into its memory, into residues without line ends. */
export class PieceKernel {
  readonly kernel: ResidueKernel = createResidueKernel();
  readonly memory: Uint8Array;
  #letters!: Letters;

  constructor(outputSize: number) {
    growMemory(this.kernel.memory, OUTPUT + outputSize);
    this.memory = new Uint8Array(this.kernel.memory.buffer);
  }

  useLetters(letters: Letters): void {
    if (letters === this.#letters) return;
    this.#letters = letters;
    this.memory.set(letters.forward ?? [], FORWARD_TABLE);
    this.memory.set(letters.reverse, REVERSE_TABLE);
  }

  /**
   * Takes `count` residues of a record, from its `first` on, whose bytes are at `at`. Returns where
   * they are now, until the next call. Throws if the lines are not as the index says.
   */
  convert(
    fasta: IndexedFasta,
    record: FaiRecord,
    at: number,
    first: number,
    count: number,
    reversed: boolean,
  ): number {
    const { kernel } = this, { toUpper, forward } = this.#letters;
    const { length, width, isQuality } = record;
    const stride = length <= width ? width + 1 : record.stride;
    if (
      !kernel.unwrap(at, count, first % width, width, stride, PLAIN, isQuality ? 0 : FASTA_MARK)
    ) {
      throw fasta.stale(`the lines of ${quote(record.name)} are not as the index says${OR_ODD}`);
    }
    if (!isQuality && (reversed || forward)) {
      kernel.translate(PLAIN, count, reversed ? REVERSE_TABLE : FORWARD_TABLE, Number(toUpper));
    }
    if (!reversed) return PLAIN;
    kernel.reverse(PLAIN, count, REVERSED);
    return REVERSED;
  }
}
