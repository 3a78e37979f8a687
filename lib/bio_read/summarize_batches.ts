import { FormatError, quote } from "../core/errors.ts";
import { ROW, SCORES } from "../kernels/reads.ts";
import { ReadTable } from "../kernels/reads_table.ts";
import type { Scale } from "../streaming/encodings.ts";
import type { Read } from "./read_backing.ts";
import { type ReadSummary, Tally } from "./tally.ts";

const MOST_ROWS = 1024;
/** How many letters from the input's beginning tell proteins from nucleotides. */
const SAMPLE_SIZE = 1 << 16;
/** Letters that are no nucleotide code make up a third of proteins. Fewer than this are strays. */
const PROTEIN_SHARE = 0.05;

/** The summary of reads that come as objects, from any format or from memory. */
export async function summarizeBatches(
  batches: AsyncIterable<Read[]>,
  scale: Scale,
  path: string,
): Promise<ReadSummary> {
  const table = new ReadTable(MOST_ROWS), tally = new Tally(table);
  const notScore = new RegExp(`[^\\x${scale.lowest.toString(16)}-~]`);
  const countRows = () => {
    tally.add(table.count);
    table.drop(table.count);
    table.compact();
  };
  const encoder = new TextEncoder();
  let sample = "", bytes = new Uint8Array(0);
  for await (const batch of batches) {
    for (const { header = "", sequence = "", quality = "" } of batch) {
      const text = sequence + quality, { length } = sequence;
      // One buffer serves all reads: making one for each took most of the time.
      if (text.length > bytes.length) bytes = new Uint8Array(text.length + 1024);
      const { read, written } = encoder.encodeInto(text, bytes);
      const isAscii = read === text.length && written === read;
      if (quality !== "" && (!isAscii || quality.length !== length || notScore.test(quality))) {
        const cause = `its qualities are not one ${scale.name} score for each base`;
        throw new FormatError(`Cannot use the read ${quote(header)} of ${path}: ${cause}`, {
          path,
          record: header,
        });
      }
      if (sample.length < SAMPLE_SIZE) sample += sequence.slice(0, SAMPLE_SIZE);
      table.title(bytes, 0, 0);
      table.bases(bytes, 0, length);
      if (quality === "") table.rows[table.count * ROW + SCORES] = 0;
      else table.scores(bytes, length, 2 * length);
      table.endRead();
      if (table.count === MOST_ROWS) countRows();
    }
    countRows();
  }
  const proteinLetters = sample.replace(/[^EFILPQ]+/gi, "").length;
  return tally.summary(scale, proteinLetters > PROTEIN_SHARE * sample.length);
}
