import type { TaskOptions } from "../core/options.ts";
import type { AlignmentHeader } from "../formats/bam/header.ts";
import type { SamHeader } from "../formats/sam/header.ts";
import type { SamRecord } from "../formats/sam/record.ts";
import { RecordStream, refuseArguments } from "../streaming/record_stream.ts";
import { once } from "./open_file.ts";
import type { AlignmentOutputOptions } from "./output_plan.ts";
import type { AlignmentStream } from "./stream.ts";

/** Options of {@link AlignmentRecords.write}. */
export interface WriteAlignmentsOptions extends AlignmentOutputOptions {
  /** `"only"` leaves the records out. `false` leaves the header out of SAM; BAM needs it. Default: true. */
  header?: boolean | "only";
}

/**
 * Alignments that are read as they are asked for: one by one, counted, or into a file. Records are
 * as `samtools view` prints them, except that floats keep all their digits.
 */
export interface AlignmentRecords extends RecordStream<SamRecord> {
  /** The header. It can be asked for before, while or after reading the records. */
  header(): Promise<SamHeader>;
  /** The number of records, without making an object of each. */
  count(): Promise<number>;
  /**
   * Writes SAM or BAM to a file, or for `-` to standard output. Gives the number of records.
   *
   * @throws {IoError} If the output exists, or cannot be written.
   * @throws {ArgumentError} If it is also the input.
   */
  write(output: string | URL, options?: WriteAlignmentsOptions): Promise<number>;
}

/** Where the records of an {@link AlignmentRecords} come from. */
export interface RecordSource {
  /** What messages call it. */
  path: string;
  /** The files that an output must not replace. */
  inputs: unknown[];
  task: TaskOptions;
  /** Starts a pass. */
  open(): Promise<AlignmentStream>;
  header(): Promise<AlignmentHeader>;
  /** The header with the references that only the records show, where they can be read twice. */
  wholeHeader?(): Promise<AlignmentHeader>;
}

const loadRecords = once(() => import("./bam_record.ts"));

export function recordsFrom(source: RecordSource, withTags: boolean): AlignmentRecords {
  const stream = new RecordStream(async function* () {
    const { samRecordsIn } = await loadRecords();
    await using pass = await source.open();
    for await (const batch of pass.batches) yield* samRecordsIn(batch, withTags);
  }, { input: source.path });
  const records: AlignmentRecords = Object.assign(stream, {
    async header() {
      refuseArguments("header", arguments);
      return (await source.header()).parse(source.path);
    },
    async count() {
      refuseArguments("count", arguments);
      await using pass = await source.open();
      let total = 0;
      for await (const { count } of pass.batches) total += count;
      return total;
    },
    async write(output: string | URL, options: WriteAlignmentsOptions = {}) {
      const { writeRecords } = await import("./write_records.ts");
      return await writeRecords(source, output, options);
    },
  });
  return records;
}
