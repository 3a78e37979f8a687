import { ArgumentError, type FlatdexError, FormatError, NotFoundError } from "../core/errors.ts";
import { type Rule, TASK_RULES, WHOLE_NUMBER, yieldToEvents } from "../core/options.ts";
import { letterTable } from "../kernels/residues.ts";
import { badRegion, rangeFault, type Region } from "../region.ts";
import { qualitiesOf } from "./fai.ts";
import type { IndexedFasta } from "./indexed_fasta.ts";
import { labelOf, locate, type Located } from "./locate.ts";
import { COMPLEMENTS } from "./piece_kernel.ts";
import { NO_WRAPPING, readSlices, type Slice } from "./slicer.ts";

/** Options of {@link FaFile.writeFasta}. */
export interface WriteFastaOptions {
  /** Residues in a line, or 0 for all on one. Default: 60. */
  lineWidth?: number;
  /** Writes FASTQ, which the file must then be. Default: false. */
  fastq?: boolean;
  /** Gives the strand opposite to each region's. Default: false. */
  reverseComplement?: boolean;
  /** What follows a header on the forward and on the reverse strand. Default: `["", "/rc"]`. */
  strandMarks?: readonly [forward: string, reverse: string];
  /** Hears of each region that is unknown, empty or out of range. Without this, the first throws. */
  onBadRegion?: (error: FlatdexError) => void;
  /** Still writes such a region's header and whatever residues it has, as samtools does. */
  keepBadRegions?: boolean;
  /** Stops the call. */
  signal?: AbortSignal;
}

export const WRITE_FASTA_RULES: Record<keyof WriteFastaOptions, Rule> = {
  lineWidth: WHOLE_NUMBER,
  fastq: "boolean",
  reverseComplement: "boolean",
  strandMarks: [
    "two strings",
    (v) => Array.isArray(v) && v.length === 2 && v.every((s) => typeof s === "string"),
  ],
  onBadRegion: "function",
  keepBadRegions: "boolean",
  signal: TASK_RULES.signal,
};

/** Far above any name, and far below what a batch holds. */
const LONGEST_HEADER = 1 << 20;

export async function writeFasta(
  fasta: IndexedFasta,
  regions: Iterable<string | Region>,
  write: (bytes: Uint8Array) => unknown,
  options: WriteFastaOptions,
): Promise<void> {
  const { lineWidth = 60, reverseComplement = false, strandMarks = ["", "/rc"] } = options;
  if (options.fastq && !fasta.records.isFastq) {
    const { path } = fasta.data;
    throw new FormatError(`Cannot write FASTQ from ${path}: it is FASTA, without qualities`, {
      path,
    });
  }
  const mark = options.fastq ? "@" : ">", faults: FlatdexError[] = [];

  function* slices(): Generator<Slice> {
    for (const given of regions) {
      const slice: Slice = {
        prefix: "",
        record: undefined,
        start: 0,
        end: 0,
        reversed: reverseComplement,
      };
      const fault = fill(slice, fasta, given);
      if (fault) faults.push(fault);
      if (fault && !options.onBadRegion) return;
      if (fault && !options.keepBadRegions) continue;
      slice.prefix = `${mark}${labelOf(given)}${strandMarks[Number(slice.reversed)]}\n`;
      if (slice.prefix.length > LONGEST_HEADER) throw badRegion(labelOf(given), "it is too long");
      yield slice;
      if (!options.fastq) continue;
      yield { ...slice, prefix: "+\n", record: slice.record && qualitiesOf(slice.record) };
    }
  }

  // samtools also complements U.
  const reverse = letterTable(`${COMPLEMENTS[0]}U`, `${COMPLEMENTS[1]}A`);
  const style = { width: lineWidth || NO_WRAPPING, toUpper: false, reverse };
  for await (const chunk of readSlices(fasta, slices(), style, options.signal)) {
    if (faults.some((fault) => fault instanceof NotFoundError)) await fasta.checkNames();
    for (const fault of faults.splice(0)) {
      if (!options.onBadRegion) throw fault;
      options.onBadRegion(fault);
    }
    await yieldToEvents(options.signal);
    if (chunk.length > 0) await write(chunk);
  }
}

/** Puts what there is of a region into a slice, and returns what is wrong with it, if anything. */
function fill(slice: Slice, fasta: IndexedFasta, given: string | Region): FlatdexError | undefined {
  let located: Located;
  try {
    located = locate(fasta.records, given);
  } catch (error) {
    const isAboutRegion = error instanceof NotFoundError || error instanceof ArgumentError;
    if (isAboutRegion && error.record !== undefined) return error;
    throw error;
  }
  const { record, start, end, reversed } = located, isWhole = start === 1 && record.length === 0;
  const empty = start > record.length ? `the sequence ends at ${record.length}` : "it is empty";
  const cause = rangeFault(start, end, record.length) ??
    (end < start && !isWhole ? empty : undefined);
  const last = Math.min(end, record.length);
  slice.reversed = slice.reversed !== reversed;
  if (rangeFault(start, last, record.length) === undefined) {
    slice.record = record;
    slice.start = start - 1;
    slice.end = last;
  }
  return cause === undefined ? undefined : badRegion(labelOf(given), cause);
}
