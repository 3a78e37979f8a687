// FASTA entries of the usual kind, as records or rewrapped, straight from the kernel.
import { decodeText } from "../../core/bytes.ts";
import { type LineSplitter, SCRATCH_AT, TABLE_AT, TABLE_ROWS } from "../../io/lines.ts";
import { kernelWidth, SHARED_TEXT_SIZE, type Shortcut, WrittenText } from "../shortcut.ts";
import type { FastaRecord } from "./format.ts";
import { LongEntry } from "./long_entry.ts";

/** Joins the next entries in the scratch area, and moves past them. Returns how many. */
function joinEntries(lines: LineSplitter): number {
  const { kernel } = lines;
  const count = kernel.joinEntries(
    lines.nextStart,
    lines.runEnd,
    SCRATCH_AT,
    SHARED_TEXT_SIZE,
    TABLE_AT,
    TABLE_ROWS,
  );
  lines.passRun();
  return count;
}

export const fastaRecords: Shortcut<FastaRecord> = {
  takeRun(lines, records) {
    const { bytes, words } = lines, first = TABLE_AT / 4;
    let taken = 0;
    for (let count; (count = joinEntries(lines)) > 0; taken += count) {
      const last = first + 2 * count;
      const text = decodeText(bytes, SCRATCH_AT, SCRATCH_AT + words[last - 1]);
      for (let row = first, start = 0; row < last; row += 2) {
        const residues = words[row], end = words[row + 1];
        records.push({ header: text.slice(start, residues), sequence: text.slice(residues, end) });
        start = end;
      }
    }
    return taken;
  },
  takeLong(bytes) {
    const entry = LongEntry.of(bytes);
    return entry && { header: entry.header, sequence: entry.sequence() };
  },
};

export function rewrappedFasta(lineWidth: number): Shortcut<WrittenText> {
  const width = kernelWidth(lineWidth);
  return {
    makesText: true,
    takeRun(lines, texts) {
      const from = lines.outputAt;
      let taken = 0;
      for (let count; (count = joinEntries(lines)) > 0; taken += count) {
        lines.outputAt = lines.kernel.writeEntries(
          SCRATCH_AT,
          TABLE_AT,
          count,
          width,
          lines.outputAt,
        );
      }
      if (taken > 0) texts.push(new WrittenText([lines.bytes.subarray(from, lines.outputAt)]));
      return taken;
    },
    takeLong(bytes) {
      const entry = LongEntry.of(bytes);
      return entry && new WrittenText(entry.wrapped(width));
    },
  };
}
