import { ArgumentError } from "../core/errors.ts";
import type { Batch } from "../formats/bam/batch.ts";
import { parseTags, type SamRecord } from "../formats/sam/record.ts";
import { AT, REFERENCE, ROW } from "../kernels/bam.ts";
import type { ReadOptions } from "../streaming/read_entries.ts";
import { type Sniffed, streamOf } from "./stream.ts";

/** One alignment of a BAM file: a {@link SamRecord} with its references by index. */
export interface BamRecord extends Omit<SamRecord, "referenceName" | "mateReferenceName"> {
  /** An index into the header's `reference`, or -1 for none. */
  referenceIndex: number;
  /** The same for the mate. */
  mateReferenceIndex: number;
}

/** The kernel has checked the records, so their lines need only be cut up. */
export function samRecordsIn(batch: Batch, withTags: boolean): SamRecord[] {
  return batch.lines().map((line) => {
    const fields = line.split("\t", withTags ? undefined : 11);
    const record: SamRecord = {
      queryName: fields[0],
      flag: +fields[1],
      referenceName: fields[2],
      position: +fields[3],
      mappingQuality: +fields[4],
      cigarString: fields[5],
      mateReferenceName: fields[6],
      matePosition: +fields[7],
      insertSize: +fields[8],
      sequence: fields[9],
      quality: fields[10],
    };
    if (withTags) record.tags = parseTags(fields);
    return record;
  });
}

/** Nothing in such a record shows that its positions were lowered. */
export const zeroBasedRecords: WeakSet<object> = new WeakSet();

export function bamRecordsIn(batch: Batch, withTags: boolean, zeroBased: boolean): BamRecord[] {
  const lowering = zeroBased ? 1 : 0;
  return samRecordsIn(batch, withTags).map((sam, i) => {
    const record: BamRecord = {
      queryName: sam.queryName,
      flag: sam.flag,
      referenceIndex: batch.rows[i * ROW + REFERENCE],
      position: sam.position - lowering,
      mappingQuality: sam.mappingQuality,
      cigarString: sam.cigarString,
      mateReferenceIndex: batch.view.getInt32(batch.rows[i * ROW + AT] + 24, true),
      matePosition: sam.matePosition - lowering,
      insertSize: sam.insertSize,
      sequence: sam.sequence,
      quality: sam.quality,
    };
    if (withTags) record.tags = sam.tags;
    if (zeroBased) zeroBasedRecords.add(record);
    return record;
  });
}

export async function* readBamAsSam(
  data: Sniffed,
  withTags: boolean,
  options: ReadOptions,
): AsyncGenerator<SamRecord[]> {
  const { blockRead } = options, { path } = data;
  const [first, last] = typeof blockRead === "number"
    ? [blockRead, blockRead]
    : blockRead ?? [0, Infinity];
  await using stream = await streamOf(data, options);
  let count = 0;
  for await (const batch of stream.batches) {
    batch.keep((_, number) => number >= first && number <= last);
    if (batch.count > 0) yield samRecordsIn(batch, withTags);
    if ((count = batch.nextNumber) > last) return;
  }
  if (blockRead === undefined || first < count) return;
  throw new ArgumentError(`blockRead starts at record ${first}, but ${path} has only ${count}`, {
    path,
  });
}
