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
  /** G and C as a percentage of all bases. */
  gcPercent: number;
  /** The mean Phred score, and the percentages of bases with at least 20 and 30, if there are scores. */
  quality?: { mean: number; q20Percent: number; q30Percent: number };
  /** At most 512 rows. */
  byPosition: PositionSummary[];
  /** Each length that occurs with its number of reads, shortest first. */
  lengthCounts: [length: number, reads: number][];
  /** The number of reads for each rounded GC percentage from 0 to 100. Empty reads have none. */
  gcCounts: number[];
}

const BINS = 512, CHARACTERS = 128, KINDS = 8;
const PERCENTILES = [10, 25, 50, 75, 90];
/** 0 for any other character. */
const KIND = new Uint8Array(256);
["Aa", "Cc", "Gg", "TtUu"].forEach((letters, i) =>
  [...letters].forEach((c) => KIND[c.charCodeAt(0)] = i + 1)
);

const sum = (values: Iterable<number>) => Iterator.from(values).reduce((a, b) => a + b, 0);

/** Gathers a {@link ReadSummary} in fixed memory: as reads get longer, positions share bins. */
export class Tally {
  readonly #scores = new Float64Array(BINS * CHARACTERS);
  readonly #bases = new Float64Array(BINS * KINDS);
  readonly #lengths = new Map<number, number>();
  readonly #gc = new Float64Array(101);
  /** A bin holds 2 to this power positions. */
  #shift = 0;

  /** Adds a read whose parts begin at these positions; `scores` is -1 if it has none. */
  add(bytes: Uint8Array, bases: number, scores: number, length: number): void {
    while (length > BINS * 2 ** this.#shift) this.#widen();
    const shift = this.#shift, kinds = this.#bases, counts = this.#scores;
    let gc = 0;
    for (let i = 0; i < length; i++) {
      const kind = KIND[bytes[bases + i]];
      kinds[(i >> shift) * KINDS + kind]++;
      gc += (kind >> 1) & 1;
    }
    if (scores >= 0) {
      for (let i = 0; i < length; i++) counts[(i >> shift) * CHARACTERS + bytes[scores + i]]++;
    }
    if (length > 0) this.#gc[Math.round(100 * gc / length)]++;
    this.#lengths.set(length, (this.#lengths.get(length) ?? 0) + 1);
  }

  summary(scale: Scale): ReadSummary {
    const lengthCounts = [...this.#lengths].sort(([a], [b]) => a - b), width = 2 ** this.#shift;
    const reads = sum(this.#lengths.values()),
      bases = sum(lengthCounts.map(([length, n]) => length * n));
    const max = lengthCounts.at(-1)?.[0] ?? 0, all = new Float64Array(CHARACTERS);
    let inLonger = 0;
    const n50 =
      lengthCounts.findLast(([length, n]) => (inLonger += length * n) >= bases / 2)?.[0] ?? 0;

    const byPosition = Array.from({ length: Math.ceil(max / width) }, (_, bin): PositionSummary => {
      const [other, A, C, G, T] = this.#bases.subarray(bin * KINDS);
      const counts = this.#scores.subarray(bin * CHARACTERS, (bin + 1) * CHARACTERS),
        total = sum(counts);
      counts.forEach((count, character) => all[character] += count);
      const percentiles = PERCENTILES.map((percent) => {
        let below = 0;
        return phredOf(
          counts.findIndex((count) => (below += count) >= total * percent / 100),
          scale,
        );
      });
      const quality = total > 0 &&
        { quality: { mean: meanOver(counts, scale, (score) => score), percentiles } };
      return {
        start: bin * width + 1,
        end: Math.min(max, (bin + 1) * width),
        bases: { A, C, G, T, other },
        ...quality,
      };
    });
    const percentFrom = (least: number) =>
      meanOver(all, scale, (score) => score >= least ? 100 : 0);
    const mean = meanOver(all, scale, (score) => score);
    return {
      reads,
      bases,
      length: { min: lengthCounts[0]?.[0] ?? 0, mean: bases / (reads || 1), max, n50 },
      gcPercent: 100 * sum(byPosition.map(({ bases }) => bases.C + bases.G)) / (bases || 1),
      ...(sum(all) > 0 &&
        { quality: { mean, q20Percent: percentFrom(20), q30Percent: percentFrom(30) } }),
      byPosition,
      lengthCounts,
      gcCounts: [...this.#gc],
    };
  }

  #widen(): void {
    for (const [table, size] of [[this.#scores, CHARACTERS], [this.#bases, KINDS]] as const) {
      const before = table.slice();
      table.fill(0);
      before.forEach((count, i) => table[(Math.floor(i / size) >> 1) * size + i % size] += count);
    }
    this.#shift++;
  }
}

function meanOver(counts: Float64Array, scale: Scale, value: (score: number) => number): number {
  return sum(counts.map((count, character) => count * value(phredOf(character, scale)))) /
    sum(counts);
}
