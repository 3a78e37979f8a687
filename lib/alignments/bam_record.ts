import { ArgumentError } from "../core/errors.ts";
import type { Batch } from "../formats/bam/batch.ts";
import type { SamRecord } from "../formats/sam/record.ts";
import type { ReadOptions } from "../streaming/read_entries.ts";
import { recordsIn } from "./record_objects.ts";
import { type Sniffed, streamOf } from "./stream.ts";

/** One alignment of a BAM file: a {@link SamRecord} with its references by index. */
export interface BamRecord extends Omit<SamRecord, "referenceName" | "mateReferenceName"> {
  /** An index into the header's `reference`, or -1 for none. */
  referenceIndex: number;
  /** The same for the mate. */
  mateReferenceIndex: number;
}

// Where a record's fields are, from its start.
const REFERENCE_AT = 4, POSITION_AT = 8, MAPQ_AT = 13, FLAG_AT = 18;
const MATE_AT = 24, MATE_POSITION_AT = 28, INSERT_SIZE_AT = 32;

export function samRecordsIn(batch: Batch, withTags: boolean): Iterable<SamRecord[]> {
  const { header } = batch;
  const nameOf = (id: number) => id < 0 ? "*" : header.nameOf(id);
  return recordsIn(batch, withTags, (lines, view, at): SamRecord => {
    const reference = view.getInt32(at + REFERENCE_AT, true),
      mate = view.getInt32(at + MATE_AT, true);
    return {
      queryName: lines.field(),
      flag: view.getUint16(at + FLAG_AT, true),
      referenceName: nameOf(reference),
      position: view.getInt32(at + POSITION_AT, true) + 1,
      mappingQuality: view.getUint8(at + MAPQ_AT),
      cigarString: lines.field(),
      mateReferenceName: mate >= 0 && mate === reference ? "=" : nameOf(mate),
      matePosition: view.getInt32(at + MATE_POSITION_AT, true) + 1,
      insertSize: view.getInt32(at + INSERT_SIZE_AT, true),
      sequence: lines.field(),
      quality: lines.field(),
    };
  });
}

/** Nothing in such a record shows that its positions were lowered. */
export const zeroBasedRecords: WeakSet<object> = new WeakSet();

export function bamRecordsIn(
  batch: Batch,
  withTags: boolean,
  zeroBased: boolean,
): Iterable<BamRecord[]> {
  const base = zeroBased ? 0 : 1;
  return recordsIn(batch, withTags, (lines, view, at): BamRecord => {
    const record = {
      queryName: lines.field(),
      flag: view.getUint16(at + FLAG_AT, true),
      referenceIndex: view.getInt32(at + REFERENCE_AT, true),
      position: view.getInt32(at + POSITION_AT, true) + base,
      mappingQuality: view.getUint8(at + MAPQ_AT),
      cigarString: lines.field(),
      mateReferenceIndex: view.getInt32(at + MATE_AT, true),
      matePosition: view.getInt32(at + MATE_POSITION_AT, true) + base,
      insertSize: view.getInt32(at + INSERT_SIZE_AT, true),
      sequence: lines.field(),
      quality: lines.field(),
    };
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
    yield* samRecordsIn(batch, withTags);
    count = batch.nextNumber;
    if (count > last) return;
  }
  if (blockRead === undefined || first < count) return;
  throw new ArgumentError(`blockRead starts at record ${first}, but ${path} has only ${count}`, {
    path,
  });
}
