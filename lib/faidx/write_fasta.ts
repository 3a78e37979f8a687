import { ArgumentError, type FlatdexError, NotFoundError } from "../core/errors.ts";
import {
  checkValue,
  POSITIVE_INTEGER,
  type Rule,
  TASK_RULES,
  yieldToEvents,
} from "../core/options.ts";
import { letterTable } from "../kernels/residues.ts";
import {
  badRegion,
  formatRegion,
  parseRegion,
  rangeFault,
  type Region,
  unknownName,
} from "../region.ts";
import type { FaiRecord } from "./fai.ts";
import type { IndexedFasta } from "./indexed_fasta.ts";
import { readSlices, type Slice } from "./slicer.ts";

/** Options of {@link FaFile.writeFasta}. */
export interface WriteFastaOptions {
  /** Residues in a line. Default: 60. */
  lineWidth?: number;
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
  lineWidth: POSITIVE_INTEGER,
  reverseComplement: "boolean",
  strandMarks: [
    "two strings",
    (v) => Array.isArray(v) && v.length === 2 && v.every((s) => typeof s === "string"),
  ],
  onBadRegion: "function",
  keepBadRegions: "boolean",
  signal: TASK_RULES.signal,
};

/** IUPAC codes and their complements. */
export const COMPLEMENTS: [string, string] = ["ATCGRYKMBVDH", "TAGCYRMKVBHD"];
/** Far above any name, and far below what a batch holds. */
const LONGEST_HEADER = 1 << 20;

const REGION: Rule = [
  "text or an object with a name",
  (value) =>
    typeof Object(value).name === "string" &&
    [undefined, "+", "-", "*"].includes(Object(value).strand),
];

export interface Located {
  record: FaiRecord;
  start: number;
  end: number;
  reversed: boolean;
}

/** A region's record and positions, which may not fit it. Throws if the name is unknown. */
export function locate(fasta: IndexedFasta, given: string | Region): Located {
  if (typeof given !== "string") checkValue("A region", given, REGION);
  const region = typeof given === "string" ? parseRegion(given, fasta.records) : given;
  const record = fasta.records.get(region.name);
  if (!record) throw unknownName(formatRegion(region), region.name, fasta.records);
  const { start = 1, end = record.length } = region;
  return { record, start, end, reversed: region.strand === "-" };
}

export function labelOf(given: string | Region): string {
  return typeof given === "string" ? given : formatRegion(given);
}

export async function writeFasta(
  fasta: IndexedFasta,
  regions: Iterable<string | Region>,
  write: (bytes: Uint8Array) => unknown,
  options: WriteFastaOptions,
): Promise<void> {
  const { lineWidth = 60, reverseComplement = false, strandMarks = ["", "/rc"] } = options;
  const faults: FlatdexError[] = [];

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
      slice.prefix = `>${labelOf(given)}${strandMarks[Number(slice.reversed)]}\n`;
      if (slice.prefix.length > LONGEST_HEADER) throw badRegion(labelOf(given), "it is too long");
      yield slice;
    }
  }

  // samtools also complements U.
  const reverse = letterTable(`${COMPLEMENTS[0]}U`, `${COMPLEMENTS[1]}A`);
  for await (
    const chunk of readSlices(fasta, slices(), { width: lineWidth, toUpper: false, reverse })
  ) {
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
    located = locate(fasta, given);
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
