import { ArgumentError } from "../core/errors.ts";
import { LOCAL_PATH, LOCATION, locationOf, nameOf } from "../core/locations.ts";
import { checkOptions, checkValue } from "../core/options.ts";
import type { ReferenceLength } from "../formats/bam/header.ts";
import type { SamHeader } from "../formats/sam/header.ts";
import { RecordStream, refuseArguments } from "../streaming/record_stream.ts";
import type { BamRecord } from "./bam_record.ts";
import type { AlignmentIndexOptions } from "./index/bam_sidecars.ts";
import { INDEX_RULES, once } from "./open_file.ts";

const loadSelection = once(() => import("./bam_selection.ts"));
const loadRecords = once(() => import("./bam_record.ts"));

/** Options of {@link bamread}. */
export interface BamReadOptions extends AlignmentIndexOptions {
  /** Only records wholly inside the range; one without a CIGAR needs room for its sequence. */
  full?: boolean;
  /** Whether records have `tags`. Default: true. */
  tags?: boolean;
  /** Lowers `position` and `matePosition` by one. The range and `toFile` stay as they are. */
  zeroBased?: boolean;
}

/** A BAM header: a SAM header, and the references that records name by index. */
export interface BamHeader extends SamHeader {
  /** The number of references. */
  nRefs: number;
  /** Their names and lengths. */
  reference: ReferenceLength[];
}

/** Records of a BAM file, and its header. */
export interface BamStream extends RecordStream<BamRecord> {
  /** The header. It can be asked for before, while or after reading the records. */
  header(): Promise<BamHeader>;
}

/**
 * Which records {@link bamread} gives: all; those of a reference, by name or index, or for
 * `"unmapped"` those on none; or those that overlap a range, counted from 1 and inclusive.
 */
export type BamSelection =
  | []
  | [reference: string | number]
  | [reference: string | number, range: readonly [start: number, end: number]];

/** Also saves the header and the records as SAM at `toFile`, which must be new. */
export function bamread(
  file: string | URL,
  ...rest: [...BamSelection, options: BamReadOptions & { toFile: string | URL }]
): Promise<BamStream>;
/**
 * Streams records in file order. For a reference, BAM must be sorted, and a missing index is built.
 * SAM text is read too, in any order. The header and index are parsed once for many calls, and again
 * when either file has changed.
 *
 * @throws {ArgumentError} For a malformed range, or an unknown or wrong option.
 * @throws {NotFoundError} While reading, if there is no such reference.
 * @throws {FormatError} While reading, if the file is damaged, or must be sorted and is not.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { bamread } from "@flatdex/flatdex";
 *
 * const records = await bamread("testdata/aligned.sam", "chr1", [1, 10]).toArray();
 * assert.deepEqual(records.map(({ position }) => position), [10, 2, 7]);
 * ```
 */
export function bamread(
  file: string | URL,
  ...rest: BamSelection | [...BamSelection, options: BamReadOptions]
): BamStream;
export function bamread(file: string | URL, ...rest: unknown[]): BamStream | Promise<BamStream> {
  const reference = typeof rest[0] === "object" ? undefined : rest.shift() as string | number;
  const range = Array.isArray(rest[0]) || rest.length > 1 ? rest.shift() as number[] : undefined;
  if (rest.length > 1) throw new ArgumentError("The options of bamread must come last");
  const options = (rest[0] ?? {}) as BamReadOptions & { toFile?: string | URL };
  checkValue("The file", file, LOCATION);
  checkOptions(options, {
    full: "boolean",
    tags: "boolean",
    zeroBased: "boolean",
    toFile: LOCAL_PATH,
    ...INDEX_RULES,
  });
  if (range !== undefined) {
    checkValue("The range", range, [
      "[start, end] with 1 ≤ start ≤ end, after a reference",
      () =>
        reference !== undefined && range?.length === 2 && Number.isInteger(range[0]) &&
        range[0] >= 1 && range[1] >= range[0] &&
        (Number.isInteger(range[1]) || range[1] === Infinity),
    ]);
  }
  const { full = false, tags = true, zeroBased = false, toFile, ...task } = options;
  const location = locationOf(file), isUnmapped = !range && /^unmapped$/i.test(`${reference}`);
  const open = async () => {
    const { openRange, openWhole } = await loadSelection();
    return reference === undefined || isUnmapped
      ? await openWhole(location, isUnmapped, task)
      : await openRange(location, reference, range ?? [1, Infinity], full, task);
  };

  const records = new RecordStream(async function* () {
    const { bamRecordsIn } = await loadRecords();
    await using stream = await open();
    for await (const batch of stream.batches) yield* bamRecordsIn(batch, tags, zeroBased);
  }, { input: nameOf(location) });
  let header: Promise<BamHeader> | undefined;
  const result = Object.assign(records, {
    async header() {
      refuseArguments("header", arguments);
      header ??= loadSelection().then(({ readHeader }) => readHeader(location, task));
      return await header;
    },
  });
  if (toFile === undefined) return result;
  return loadSelection().then(({ save }) => save(open, locationOf(toFile), task)).then(() =>
    result
  );
}
