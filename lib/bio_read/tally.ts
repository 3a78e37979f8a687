import { FATE, KEPT, LENGTH, ROW, TALLY } from "../kernels/reads.ts";
import type { ReadTable } from "../kernels/reads_table.ts";
import { phredOf, type Scale } from "../streaming/encodings.ts";

/** Scores and bases at a position, or at a run of positions when reads are long. */
export interface PositionSummary {
  /** The first position, from 1. */
  start: number;
  /** The last. */
  end: number;
  /** How many of each base. U counts as T. */
  bases: { A: number; C: number; G: number; T: number; other: number };
  /** Phred scores: the mean, and the 10th, 25th, 50th, 75th and 90th percentile. */
  quality?: { mean: number; percentiles: number[] };
}

/** Statistics of a set of reads. */
export interface ReadSummary {
  /** The number of reads. */
  reads: number;
  /** Their total length. */
  bases: number;
  /** Read lengths; all 0 without reads. */
  length: { min: number; mean: number; max: number; n50: number };
  /** G and C as a percentage of A, C, G and T. For proteins it is `NaN`. */
  gcPercent: number;
  /** Present if the sequences are proteins. Their letters all count as `other`. */
  isProtein?: true;
  /** The mean Phred score, and the percentages of bases with at least 20 and 30, if there are scores. */
  quality?: { mean: number; q20Percent: number; q30Percent: number };
  /** At most 512 rows. */
  byPosition: PositionSummary[];
  /** Each length that occurs with its number of reads, shortest first. */
  lengthCounts: [length: number, reads: number][];
  /** The number of reads for each rounded GC percentage from 0 to 100. One without A, C, G or T has none. */
  gcCounts: number[];
}

const { bins: BINS, binSize: BIN_SIZE, firstCharacter: FIRST_CHARACTER } = TALLY;
const PERCENTILES = [10, 25, 50, 75, 90];
/** The kernel's counts have 32 bits, and a batch has under 2³¹ bases. */
const MOST_UNCOLLECTED = 2 ** 30;

function sum(values: Iterable<number>): number {
  let total = 0;
  for (const value of values) total += value;
  return total;
}

/** Gathers a {@link ReadSummary} in fixed memory: as reads get longer, positions share bins. */
export class Tally {
  readonly #table: ReadTable;
  /** Where the kernel counts, and the sum of what it has counted before. Both are as `TALLY` says. */
  readonly #address: number;
  readonly #counts = new Float64Array(TALLY.counts);
  /** The bases that the kernel has counted since its counts were last taken. */
  #uncollected = 0;
  readonly #lengths = new Map<number, number>();
  /** A bin holds 2 to this power positions. */
  #shift = 0;

  /** The table must have had no reads yet. */
  constructor(table: ReadTable) {
    this.#table = table;
    this.#address = table.allocate(new Uint8Array(4 * TALLY.size));
  }

  /** Adds those of the table's first reads that are kept. */
  add(count: number): void {
    const { rows, first } = this.#table;
    // Most reads are as long as the one before, and a run of them costs one lookup.
    let length = 0, run = 0;
    for (let row = first * ROW; row < (first + count) * ROW; row += ROW) {
      if (rows[row + FATE] !== KEPT) continue;
      if (rows[row + LENGTH] !== length) {
        this.#addLength(length, run);
        length = rows[row + LENGTH];
        run = 0;
      }
      run++;
    }
    this.#addLength(length, run);
    this.#table.choose(count).tally(this.#address, this.#shift);
    if (this.#uncollected > MOST_UNCOLLECTED) this.#collect();
  }

  summary(scale: Scale, isProtein = false): ReadSummary {
    this.#collect();
    if (isProtein) this.#counts.fill(0, TALLY.kinds);
    const lengthCounts = [...this.#lengths].sort(([a], [b]) => a - b);
    const reads = sum(this.#lengths.values());
    const bases = sum(lengthCounts.map(([length, count]) => length * count));
    const min = lengthCounts[0]?.[0] ?? 0, max = lengthCounts.at(-1)?.[0] ?? 0;
    const width = 2 ** this.#shift, scores = new Float64Array(BIN_SIZE);

    const byPosition = basesByBin(lengthCounts, width).map((total, bin): PositionSummary => {
      const [A, C, G, T] = [0, 1, 2, 3].map((i) => this.#counts[TALLY.kinds + i * BINS + bin]);
      const counts = this.#counts.subarray(bin * BIN_SIZE, (bin + 1) * BIN_SIZE);
      for (let i = 0; i < BIN_SIZE; i++) scores[i] += counts[i];
      return {
        start: bin * width + 1,
        end: Math.min(max, (bin + 1) * width),
        bases: { A, C, G, T, other: total - A - C - G - T },
        ...(sum(counts) > 0 && { quality: spreadOf(counts, scale) }),
      };
    });
    const strong = sum(byPosition.map(({ bases }) => bases.C + bases.G));
    const weak = sum(byPosition.map(({ bases }) => bases.A + bases.T));
    return {
      reads,
      bases,
      length: { min, mean: bases / (reads || 1), max, n50: n50Of(lengthCounts, bases) },
      gcPercent: isProtein ? NaN : 100 * strong / (strong + weak || 1),
      ...(isProtein && { isProtein }),
      ...(sum(scores) > 0 && { quality: overallQuality(scores, scale) }),
      byPosition,
      lengthCounts,
      gcCounts: [...this.#counts.subarray(TALLY.gc, TALLY.gc + 101)],
    };
  }

  #addLength(length: number, reads: number): void {
    if (reads === 0) return;
    this.#lengths.set(length, (this.#lengths.get(length) ?? 0) + reads);
    while (length > BINS << this.#shift) this.#widen();
    this.#uncollected += length * reads;
  }

  #collect(): void {
    const fresh = new Uint32Array(this.#table.bytes.buffer, this.#address, TALLY.counts);
    for (let i = 0; i < fresh.length; i++) this.#counts[i] += fresh[i];
    fresh.fill(0);
    this.#uncollected = 0;
  }

  /** Joins each two bins. */
  #widen(): void {
    this.#collect();
    const counts = this.#counts, before = counts.slice();
    counts.fill(0, 0, TALLY.gc);
    for (let bin = 0; bin < BINS; bin++) {
      const joined = bin >> 1;
      for (let i = 0; i < BIN_SIZE; i++) {
        counts[joined * BIN_SIZE + i] += before[bin * BIN_SIZE + i];
      }
      for (let kind = TALLY.kinds; kind < TALLY.gc; kind += BINS) {
        counts[kind + joined] += before[kind + bin];
      }
    }
    this.#shift++;
  }
}

/** How many bases lie in each bin, up to that of the longest read's end. */
function basesByBin(lengthCounts: ReadSummary["lengthCounts"], width: number): number[] {
  const totals: number[] = [];
  let reaching = sum(lengthCounts.map(([, count]) => count)), position = 0;
  for (const [length, count] of lengthCounts) {
    while (position < length) {
      const bin = Math.floor(position / width), end = Math.min(length, (bin + 1) * width);
      totals[bin] = (totals[bin] ?? 0) + reaching * (end - position);
      position = end;
    }
    reaching -= count;
  }
  return totals;
}

/** The greatest length such that reads at least that long hold half of the bases. */
function n50Of(lengthCounts: ReadSummary["lengthCounts"], bases: number): number {
  let inLonger = 0;
  for (const [length, count] of lengthCounts.toReversed()) {
    inLonger += length * count;
    if (inLonger >= bases / 2) return length;
  }
  return 0;
}

function spreadOf(counts: Float64Array, scale: Scale): PositionSummary["quality"] {
  const total = sum(counts);
  const percentiles = PERCENTILES.map((percent) => {
    let i = 0;
    for (let reached = counts[0]; reached < total * percent / 100; reached += counts[i]) i++;
    return phredOf(FIRST_CHARACTER + i, scale);
  });
  return { mean: meanOver(counts, scale, (score) => score), percentiles };
}

function overallQuality(counts: Float64Array, scale: Scale): ReadSummary["quality"] {
  return {
    mean: meanOver(counts, scale, (score) => score),
    q20Percent: meanOver(counts, scale, (score) => score >= 20 ? 100 : 0),
    q30Percent: meanOver(counts, scale, (score) => score >= 30 ? 100 : 0),
  };
}

function meanOver(counts: Float64Array, scale: Scale, value: (score: number) => number): number {
  let total = 0;
  for (let i = 0; i < counts.length; i++) {
    if (counts[i] > 0) total += counts[i] * value(phredOf(FIRST_CHARACTER + i, scale));
  }
  return total / sum(counts);
}
