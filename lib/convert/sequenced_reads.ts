// Alignments as the reads that were sequenced, by the rules of `samtools fastq`.
import type { AlignmentStream } from "../alignments/stream.ts";
import { decodeText } from "../core/bytes.ts";
import { FormatError, quote } from "../core/errors.ts";
import type { TaskOptions } from "../core/options.ts";
import type { PlainText } from "../formats/interpreter.ts";
import { kernelWidth } from "../formats/shortcut.ts";
import { createConvertKernel, FAULTS } from "../kernels/convert.ts";
import { growMemory } from "../kernels/kernel.ts";

/** Records begin here, and this much parts them from what follows them in the kernel's memory. */
const MARGIN = 64;
const NAME_AT = 36;

/** The reads as FASTA or FASTQ, in pieces. Each is overwritten by the next. */
export async function* sequencedReads(
  { path, batches }: AlignmentStream,
  text: PlainText,
  lineWidth: number,
  { onWarning }: TaskOptions,
): AsyncGenerator<Uint8Array> {
  const kernel = createConvertKernel(), width = text === "qualities" ? 0 : kernelWidth(lineWidth);
  let bytes: Uint8Array = new Uint8Array(0), end = MARGIN, withoutBases = 0;

  function reserve(size: number): void {
    if (size <= bytes.length) return;
    growMemory(kernel.memory, size + (size >> 2));
    bytes = new Uint8Array(kernel.memory.buffer);
  }

  function write(isEnd: boolean): Uint8Array {
    // A record has more bytes than bases, and its text is at most twice as long as it.
    const spare = end + MARGIN, out = spare + end + MARGIN;
    reserve(out + 2 * end);
    const written = bytes.subarray(out, kernel.writeReads(MARGIN, end, isEnd, width, spare, out));
    if (kernel.fault()) {
      const start = kernel.faulty() + NAME_AT,
        record = decodeText(bytes, start, bytes.indexOf(0, start));
      const message = `Cannot write the read ${quote(record)} of ${path}: ${
        FAULTS[kernel.fault()]
      }`;
      throw new FormatError(message, { path, record });
    }
    withoutBases += kernel.leftOut();
    end = kernel.heldEnd();
    return written;
  }

  for await (const batch of batches) {
    for (const records of batch.records()) {
      reserve(end + records.length);
      bytes.set(records, end);
      end += records.length;
    }
    yield write(false);
  }
  yield write(true);
  if (withoutBases === 0) return;
  const message = `${path}: ${withoutBases} of the reads have no bases, and are left out`;
  onWarning?.({ code: "no-residues", message, path });
}
