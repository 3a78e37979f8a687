// FASTQ records of four lines, as objects or as other text, straight from the kernel.
import { decodeText } from "../../core/bytes.ts";
import { type LineSplitter, TABLE_AT, TABLE_ROWS } from "../../io/lines.ts";
import { BASES, HEADER, HEADER_END, LENGTH, READ_ROW, SCORES } from "../../kernels/lines.ts";
import type { PlainText } from "../interpreter.ts";
import { kernelWidth, SHARED_TEXT_SIZE, type Shortcut, WrittenText } from "../shortcut.ts";
import type { FastqRecord } from "./format.ts";

const FIRST_PRINTABLE = 33;
/** The character after ">", which FASTA cannot have among its residues. */
const AFTER_MARK = 63;

/** Lists the next records in the table, and moves past them. Returns how many. */
function listReads(lines: LineSplitter, lowestBase: number): number {
  const { kernel, nextStart, runEnd } = lines;
  const count = kernel.listReads(
    nextStart,
    runEnd,
    lowestBase,
    SHARED_TEXT_SIZE,
    TABLE_AT,
    TABLE_ROWS,
  );
  lines.passRun();
  return count;
}

export const fastqRecords: Shortcut<FastqRecord> = {
  takeRun(lines, records) {
    for (let taken = 0;;) {
      const start = lines.nextStart, count = listReads(lines, FIRST_PRINTABLE);
      if (count === 0) return taken;
      sliceRecords(decodeText(lines.bytes, start, lines.nextStart), lines.words, count, records);
      taken += count;
    }
  },
};

function sliceRecords(
  text: string,
  words: Int32Array,
  count: number,
  records: FastqRecord[],
): void {
  for (let i = 0, row = TABLE_AT >> 2; i < count; i++, row += READ_ROW) {
    const bases = words[row + BASES], scores = words[row + SCORES], length = words[row + LENGTH];
    records.push({
      header: text.substring(words[row + HEADER], words[row + HEADER_END]),
      sequence: text.substring(bases, bases + length),
      quality: text.substring(scores, scores + length),
    });
  }
}

export function copiedReads(text: PlainText, lineWidth: number): Shortcut<WrittenText> {
  const width = text === "qualities" ? 0 : kernelWidth(lineWidth);
  const lowestBase = text === "qualities" ? FIRST_PRINTABLE : AFTER_MARK;
  return {
    makesText: true,
    takeRun(lines, texts) {
      const from = lines.outputAt;
      let taken = 0;
      while (true) {
        const start = lines.nextStart, count = listReads(lines, lowestBase);
        if (count === 0) break;
        lines.outputAt = lines.kernel.writeReads(start, TABLE_AT, count, width, lines.outputAt);
        taken += count;
      }
      if (taken > 0) texts.push(new WrittenText([lines.bytes.subarray(from, lines.outputAt)]));
      return taken;
    },
  };
}
