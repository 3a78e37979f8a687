import type { Rule } from "../core/options.ts";
import type { Batch } from "../formats/bam/batch.ts";
import { FLAGS } from "../kernels/bam.ts";

/** Which alignments to keep, as the flags of `samtools view` say it. Default: all. */
export interface AlignmentFilter {
  /** Keeps those whose FLAG has all of these bits (`-f`). */
  requireFlags?: number;
  /** Keeps those whose FLAG has none of these bits (`-F`). */
  excludeFlags?: number;
  /** Keeps those whose FLAG has any of these bits (`--rf`). */
  requireAnyFlags?: number;
  /** Drops those whose FLAG has all of these bits (`-G`). */
  excludeAllFlags?: number;
  /** Keeps those with at least this mapping quality (`-q`). */
  minMappingQuality?: number;
}

function wholeNumber(expected: string, most: number): Rule {
  return [expected, (value) => Number.isInteger(value) && +value! >= 0 && +value! <= most];
}

const FLAG_BITS = wholeNumber("a number from 0 to 65535", 0xffff);

export const FILTER_RULES: Record<keyof AlignmentFilter, Rule> = {
  requireFlags: FLAG_BITS,
  excludeFlags: FLAG_BITS,
  requireAnyFlags: FLAG_BITS,
  excludeAllFlags: FLAG_BITS,
  minMappingQuality: wholeNumber("a whole number of 0 or more", Infinity),
};

/** A test of a row's `FLAGS` field, or `undefined` if every row would pass. */
export function rowTest(filter: AlignmentFilter): ((flags: number) => boolean) | undefined {
  const { requireFlags = 0, excludeFlags = 0, minMappingQuality = 0 } = filter;
  const { requireAnyFlags: any = 0, excludeAllFlags: all = 0 } = filter;
  if (requireFlags + excludeFlags + any + all + minMappingQuality === 0) return undefined;
  return (flags) =>
    (flags & requireFlags) === requireFlags && (flags & excludeFlags) === 0 &&
    (any === 0 || (flags & any) !== 0) && (all === 0 || (flags & all) !== all) &&
    (flags >> 16 & 255) >= minMappingQuality;
}

export function filtered(
  batches: AsyncIterable<Batch>,
  filter: AlignmentFilter,
): AsyncIterable<Batch> {
  const passes = rowTest(filter);
  return passes ? keeping(batches, ({ rows }, row) => passes(rows[row + FLAGS])) : batches;
}

/** The batches with only the rows that pass a test. None is empty. */
export async function* keeping(
  batches: AsyncIterable<Batch>,
  test: (batch: Batch, row: number) => boolean,
): AsyncGenerator<Batch> {
  for await (const batch of batches) {
    batch.keep((row) => test(batch, row));
    if (batch.count > 0) yield batch;
  }
}
