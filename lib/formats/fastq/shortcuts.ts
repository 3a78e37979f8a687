// FASTQ records of four lines, as objects or as other text, straight from the kernel.
import { CR, decodeText, SPACE } from "../../core/bytes.ts";
import type { LineSplitter } from "../../io/lines.ts";
import type { PlainText } from "../interpreter.ts";
import { kernelWidth, SHARED_TEXT_SIZE, type Shortcut, WrittenText } from "../shortcut.ts";
import { fastq, type FastqRecord, FIRST_PRINTABLE } from "./format.ts";

const decoder = new TextDecoder("utf-8", { ignoreBOM: true });

export const fastqRecords: Shortcut<FastqRecord> = {
  takeRun(lines, records) {
    const count = lines.countPlainReads(FIRST_PRINTABLE), { bytes, words: ends } = lines;
    const last = lines.nextIndex + 4 * count;
    let start = lines.nextStart;
    for (let from = lines.nextIndex, to; from < last; from = to) {
      to = from + 4;
      while (to < last && ends[to + 3] - start <= SHARED_TEXT_SIZE) to += 4;
      const length = ends[to - 1] - start,
        text = decoder.decode(bytes.subarray(start, start + length));
      // Only in ASCII is a position in the bytes one in the text.
      const isAscii = text.length === length && !text.includes("\ufffd");
      if (isAscii) sliceRecords(lines, text, start, from, to, records);
      else decodeRecords(lines, start, from, to, records);
      start += length + 1;
    }
    lines.skip(4 * count);
    return count;
  },
};

/** `text` begins at `base`, and has the lines whose ends are at `from` up to `to`. */
function sliceRecords(
  { bytes, words: ends }: LineSplitter,
  text: string,
  base: number,
  from: number,
  to: number,
  records: FastqRecord[],
): void {
  for (let line = from, start = base; line < to; line += 4) {
    const headerEnd = ends[line], basesEnd = ends[line + 1];
    const bases = headerEnd + 1 - base, scores = ends[line + 2] + 1 - base;
    const length = basesEnd - headerEnd - (bytes[basesEnd - 1] === CR ? 2 : 1);
    const header = text.slice(start + 1 - base, headerEnd - base);
    const isTrimmed = bytes[start + 1] > SPACE && bytes[headerEnd - 1] > SPACE;
    records.push({
      header: isTrimmed ? header : header.trim(),
      sequence: text.slice(bases, bases + length),
      quality: text.slice(scores, scores + length),
    });
    start = ends[line + 3] + 1;
  }
}

function decodeRecords(
  { bytes, words: ends }: LineSplitter,
  start: number,
  from: number,
  to: number,
  records: FastqRecord[],
): void {
  for (let line = from; line < to; line += 4) {
    records.push(fastq.parse!(decodeText(bytes, start, ends[line + 3])));
    start = ends[line + 3] + 1;
  }
}

export function copiedReads(text: PlainText, lineWidth: number): Shortcut<WrittenText> {
  const width = text === "qualities" ? 0 : kernelWidth(lineWidth);
  return {
    takeRun(lines, texts) {
      const { kernel, nextIndex, outputAt, words: ends, runEnd } = lines;
      let count = lines.countPlainReads(FIRST_PRINTABLE);
      while (count > 0 && ends[nextIndex + 4 * count - 1] > runEnd) count--;
      lines.outputAt = kernel.writeReads(lines.nextStart, 4 * nextIndex, count, width, outputAt);
      const passed = kernel.passed();
      lines.skip(passed);
      if (passed > 0) texts.push(new WrittenText([lines.bytes.subarray(outputAt, lines.outputAt)]));
      return passed / 4;
    },
  };
}
