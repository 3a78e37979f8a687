import { FormatError } from "../core/errors.ts";
import type { Format } from "../formats/interpreter.ts";
import {
  checkContent,
  chooseFormat,
  formatFor,
  type FormatOptions,
  resolveFormat,
} from "../formats/registry.ts";
import { type Input, type InputOptions, peek, readData } from "../io/input.ts";
import { isBam } from "../io/sniff.ts";
import { claimStream, readEntries } from "../streaming/read_entries.ts";
import { type Read, toRead } from "./read_backing.ts";

const SECONDARY = 0x100, SUPPLEMENTARY = 0x800;

export interface StreamReadsOptions extends InputOptions, Pick<FormatOptions, "format"> {}

export function checkHoldsReads(format: Format, path: string): void {
  if (format.toRead) return;
  throw new FormatError(
    `Cannot take reads from ${path}: it is ${format.name}, ` +
      "not FASTQ, SAM, FASTA or a format of your own with toSequence",
    { path },
  );
}

/** The reads of a BAM input, or of one in any text format that holds reads, in batches. */
export async function* streamReads(
  input: Input,
  path: string,
  options: StreamReadsOptions,
  primaryOnly = false,
): AsyncGenerator<Read[]> {
  claimStream(input);
  const { head, whole } = await peek(readData(input, path, options));
  if (isBam(head) && options.format === undefined) {
    const { readBamAsSam } = await import("../alignments/bam_record.ts");
    for await (const records of readBamAsSam({ path, head, whole }, false, options)) {
      yield records.filter(({ flag }) => !primaryOnly || isPrimary(flag)).map(toRead);
    }
    return;
  }
  const batches = readEntries(whole, path, (head) => {
    const format = formatOfReads(path, head, options.format);
    checkHoldsReads(format, path);
    const parse = (text: string) => {
      const read = format.toRead!(text);
      const isWanted = !primaryOnly || !format.holdsAlignments || isPrimary(flagOf(text));
      return isWanted ? read : undefined;
    };
    return { format, parse };
  }, { ...options, onProgress: undefined });
  for await (const reads of batches) yield reads.filter((read) => read !== undefined);
}

function isPrimary(flag: number): boolean {
  return (flag & (SECONDARY | SUPPLEMENTARY)) === 0;
}

function flagOf(samLine: string): number {
  return Number(samLine.split("\t", 2)[1]);
}

function formatOfReads(path: string, head: string, asked: FormatOptions["format"]): Format {
  if (asked !== undefined) return checkContent(resolveFormat(asked), path, head);
  // An empty input has no reads, whichever format reads it.
  if (head.trim() === "") return resolveFormat("fastq");
  return formatFor(chooseFormat({}, undefined, { path, head })!);
}
