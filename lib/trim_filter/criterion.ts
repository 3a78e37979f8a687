import { ArgumentError } from "../core/errors.ts";
import { checkValue, oneOf, type Rule } from "../core/options.ts";
import { ENCODING, type Encoding, type Scale, scaleOf } from "../streaming/encodings.ts";
import type { ReadQueue } from "../streaming/read_queue.ts";

/** The ways of judging a stretch of bases by its qualities. */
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

export type Action = "trim" | "filter";

/** A criterion, ready to use. */
export interface Judge {
  action: Action;
  scale: Scale;
  /** Trims the queue's first reads or sets their fates, and counts those trimmed or passed. */
  apply(queue: ReadQueue, count: number): number;
}

const isCount = (n: number) => Number.isInteger(n) && n >= 0;
const isScore = (n: number) => n >= 0 && n < Infinity;

/** Each method's default threshold, what a threshold must be, and the test of that. */
const METHODS: Record<string, [number[], string, (a: number, b: number) => boolean]> = {
  MaxNumberLowQualityBases: [
    [0, 10],
    "a whole number and a score",
    (n, q) => isCount(n) && isScore(q),
  ],
  MaxPercentLowQualityBases: [
    [0, 10],
    "a percentage and a score",
    (p, q) => p >= 0 && p <= 100 && isScore(q),
  ],
  MeanQuality: [[0], "one score", isScore],
  MinLength: [[1], "one whole number", isCount],
  BasePositions: [
    [1, Infinity],
    "two positions from 1, the first not after the second",
    (a, b) => isCount(a) && a >= 1 && b >= a && (isCount(b) || b === Infinity),
  ],
  Termini: [[0, 0], "two whole numbers", (a, b) => isCount(a) && isCount(b)],
};
const QUALITY_METHODS = Object.keys(METHODS).slice(0, 3);

export function criterionRules(action: Action): Record<keyof TrimCriterion, Rule> {
  return {
    method: oneOf(
      ...QUALITY_METHODS,
      ...(action === "trim" ? ["BasePositions", "Termini"] : ["MinLength"]),
    ),
    threshold: [
      "a number or a list of numbers",
      (value) => [value].flat().every((n) => typeof n === "number"),
    ],
    windowSize: [
      "a positive integer or Infinity",
      (n) => n === Infinity || (isCount(n as number) && n !== 0),
    ],
    encoding: ENCODING,
  };
}

/** Longer than any read, and still a 32-bit number. */
const capped = (n: number) => Math.min(n, 2 ** 30);

export function judgeFor(action: Action, criterion: Criterion<string>): Judge {
  const { method: asked = QUALITY_METHODS[0], windowSize = Infinity } = criterion;
  const method = Object.keys(METHODS).find((name) => name.toLowerCase() === asked.toLowerCase())!;
  const [usual, expected, fits] = METHODS[method],
    threshold = [criterion.threshold ?? usual].flat();
  const [a, b] = threshold, scale = scaleOf(criterion.encoding);
  checkValue(`The threshold of ${method}`, threshold, [
    expected,
    () => threshold.length === usual.length && fits(a, b),
  ]);
  if (!QUALITY_METHODS.includes(method) && windowSize !== Infinity) {
    throw new ArgumentError(
      `A window size does not apply to ${method}, only to the quality methods`,
    );
  }

  const apply: Judge["apply"] = ({ kernel, address, spare }, count) => {
    if (method === "MinLength") return kernel.filterByLength(address, count, capped(a));
    if (method === "Termini") {
      return kernel.trimByPosition(address, count, capped(a), capped(b), capped(Infinity));
    }
    if (method === "BasePositions") {
      return kernel.trimByPosition(address, count, capped(a - 1), 0, capped(b));
    }
    const isMean = method === "MeanQuality", isPercent = method === "MaxPercentLowQualityBases";
    kernel.setCriterion(
      Number(isMean),
      isPercent ? 100 : 1,
      isMean || isPercent ? a : 0,
      isMean || isPercent ? 0 : a,
      Math.min(127, scale.zero + Math.ceil(isMean ? a : b)),
      scale.zero,
      windowSize === Infinity ? 0 : capped(windowSize),
      scale.name === "Solexa" ? spare : 0,
    );
    return action === "trim"
      ? kernel.trimByQuality(address, count)
      : kernel.filterByQuality(address, count);
  };
  return { action, scale, apply };
}
