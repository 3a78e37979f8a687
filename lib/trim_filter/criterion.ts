// What a caller may ask to trim and filter by.
import type { Encoding } from "../streaming/encodings.ts";

/** The ways of judging a stretch of bases by its qualities. They can trim or filter. */
export type QualityMethod =
  | "MaxNumberLowQualityBases"
  | "MaxPercentLowQualityBases"
  | "MeanQuality";

/** What to trim or filter by. Names may be in any case. */
export interface Criterion<Method extends string> {
  /** Default: `MaxNumberLowQualityBases`. */
  method?: Method;
  /**
   * By method, with the default in brackets:
   * - `MaxNumberLowQualityBases`, `MaxPercentLowQualityBases`: at most so many bases, or percent,
   *   may score below the second number (`[0, 10]`).
   * - `MeanQuality`: the least mean score (`0`).
   * - `MinLength`: the least length (`1`).
   * - `BasePositions`: the first and last position to keep, from 1 (`[1, Infinity]`).
   * - `Termini`: the bases to remove at the 5' and the 3' end (`[0, 0]`).
   */
  threshold?: number | readonly number[];
  /** Judges every run of this many bases, for the quality methods. Default: `Infinity`, no window. */
  windowSize?: number;
  /** Default: `Illumina18`. */
  encoding?: Encoding;
}

/** What to trim by. */
export type TrimCriterion = Criterion<QualityMethod | "BasePositions" | "Termini">;
/** What to filter by. */
export type FilterCriterion = Criterion<QualityMethod | "MinLength">;

/** All methods. From `QualityCutoff` on, each is the option of {@link StepOptions} of that name. */
export type StepMethod =
  | QualityMethod
  | "BasePositions"
  | "Termini"
  | "MinLength"
  | "QualityCutoff"
  | "NextSeqTrim"
  | "Adapters"
  | "MaxLength"
  | "MaxN"
  | "MaxExpectedErrors"
  | "MinReadQuality";

/** How to look for 3' adapters, whole or cut off by the read's end, with substitutions only. */
export interface AdapterOptions {
  /**
   * Sequences in IUPAC codes, or the names `illumina`, `nextera` and `smallrna`. A read is cut where
   * the best match begins. As an option of a call on pairs, these are for the first mates only.
   */
  adapters?: string | readonly string[];
  /** The share of an overlap that may differ or, from 1 on, the errors in a whole adapter. Default: 0.1. */
  errorRate?: number;
  /** The fewest bases of an adapter that count as a match at a read's end. Default: 3. */
  minOverlap?: number;
}

/** One of several steps. It sees each read as the steps before it left it. */
export interface Step extends Omit<Criterion<StepMethod>, "encoding">, AdapterOptions {
  /** What a quality method does. Default: what the function or stream is named for. */
  action?: "trim" | "filter";
  /** For pairs: applies the step to the first or the second mates alone. */
  mate?: 1 | 2;
}

/**
 * Several steps in one pass. The options after `steps` are cutadapt's and seqkit's, and run in the
 * order given here: those that trim come before the first of `steps` that filters, and those that
 * filter come last. With any of these, the default method is not applied.
 */
export interface StepOptions extends AdapterOptions {
  /** Steps in order, in the place of one `method`. */
  steps?: readonly Step[];
  /** Trims the 3' end as `qualityCutoff` does, and takes every G for a poor base. */
  nextSeqTrim?: number;
  /** Trims the 3' end, or the 5' and the 3' end, by BWA's running sum. Adapters go after this. */
  qualityCutoff?: number | readonly [fivePrime: number, threePrime: number];
  /** The adapters of the second mates. */
  mateAdapters?: string | readonly string[];
  /** Drops shorter reads. Two numbers are for the first and the second mates. */
  minLength?: number | readonly [first: number, second: number];
  /** Drops longer reads. Two numbers are for the first and the second mates. */
  maxLength?: number | readonly [first: number, second: number];
  /** Drops reads with more N than this. Below 1, it is a share of the length. */
  maxN?: number;
  /** Drops reads whose error probabilities sum to more than this. */
  maxExpectedErrors?: number;
  /** Drops reads whose mean error probability, as a Phred score, is below this. */
  minReadQuality?: number;
}
