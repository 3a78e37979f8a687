import { ArgumentError } from "../core/errors.ts";
import { ioError, statIfPresent } from "../core/files.ts";
import { LOCATION, locationOf } from "../core/locations.ts";
import { checkOptions, checkValue, PATH } from "../core/options.ts";
import { checkWritable } from "../core/output_paths.ts";
import {
  type AlignmentHeader,
  type ReferenceLength,
  unknownReference,
} from "../formats/bam/header.ts";
import type { SamHeader } from "../formats/sam/header.ts";
import { AT, OPERATIONS, REFERENCE, SPAN, START } from "../kernels/bam.ts";
import { RecordStream } from "../streaming/record_stream.ts";
import { type BamRecord, bamRecordsIn } from "./bam_record.ts";
import { keeping } from "./filter.ts";
import type { AlignmentIndexOptions } from "./index/bam_sidecars.ts";
import { closingFile, INDEX_RULES, openAlignmentFile } from "./open_file.ts";
import { type AlignmentStream, openStream } from "./stream.ts";
import { AlignmentWriter } from "./writer.ts";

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
  ...rest: [...BamSelection, options: BamReadOptions & { toFile: string }]
): Promise<BamStream>;
/**
 * Streams records in file order. For a reference, BAM must be sorted, and a missing index is built.
 * SAM text is read too, in any order.
 */
export function bamread(
  file: string | URL,
  ...rest: BamSelection | [...BamSelection, options: BamReadOptions]
): BamStream;
export function bamread(file: string | URL, ...rest: unknown[]): BamStream | Promise<BamStream> {
  const reference = typeof rest[0] === "object" ? undefined : rest.shift() as string | number;
  const range = Array.isArray(rest[0]) || rest.length > 1 ? rest.shift() as number[] : undefined;
  const options = (rest[0] ?? {}) as BamReadOptions & { toFile?: string };
  checkValue("The file", file, LOCATION);
  checkOptions(options, {
    full: "boolean",
    tags: "boolean",
    zeroBased: "boolean",
    toFile: PATH,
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
  const open = () =>
    reference === undefined || isUnmapped
      ? openWhole(location, isUnmapped, task)
      : openRange(location, reference, range ?? [1, Infinity], full, task);

  const records = new RecordStream(async function* () {
    await using stream = await open();
    for await (const batch of stream.batches) yield bamRecordsIn(batch, tags, zeroBased);
  });
  let header: Promise<BamHeader> | undefined;
  const result = Object.assign(records, { header: () => header ??= readHeader(location, task) });
  return toFile === undefined ? result : save(open, toFile, task).then(() => result);
}

/** The index of a reference that is given by name or index. */
export function referenceIndex(
  names: readonly string[],
  given: string | number,
  path?: string,
): number {
  const index = typeof given === "string" ? names.indexOf(given) : given;
  if (Number.isInteger(index) && index >= 0 && index < names.length) return index;
  if (typeof given === "string") throw unknownReference(given, names, path);
  checkValue("A reference", given, ["a name or an index", Number.isInteger]);
  throw new ArgumentError(
    `Reference index ${given} is out of range: there are ${names.length} references, counted from 0`,
    { path },
  );
}

async function openWhole(
  location: string,
  onlyUnplaced: boolean,
  options: AlignmentIndexOptions,
): Promise<AlignmentStream> {
  const stream = await openStream(location, options);
  if (!onlyUnplaced) return stream;
  return {
    ...stream,
    batches: keeping(stream.batches, ({ rows }, row) => rows[row + REFERENCE] < 0),
  };
}

async function openRange(
  location: string,
  reference: string | number,
  [start, end]: readonly number[],
  full: boolean,
  options: AlignmentIndexOptions,
): Promise<AlignmentStream> {
  await using held = new AsyncDisposableStack();
  const file = await openAlignmentFile(location, options), { path, header } = file;
  held.use(closingFile(file));
  const id = referenceIndex(header.references.map(({ name }) => name), reference, path);
  const batches = keeping(file.query(id, start - 1, end, options), ({ rows, view }, row) => {
    const length = rows[row + OPERATIONS] > 0
      ? rows[row + SPAN]
      : view.getInt32(rows[row + AT] + 20, true);
    return !full || (rows[row + START] >= start - 1 && rows[row + START] + length <= end);
  });
  held.move();
  return { path, header, batches, ...closingFile(file) };
}

async function readHeader(location: string, options: AlignmentIndexOptions): Promise<BamHeader> {
  await using stream = await openStream(location, { http: options.http, threads: 1 });
  // The references of SAM text without @SQ lines are known only at its end.
  if (stream.header.declared === 0) { for await (const _ of stream.batches); }
  return toBamHeader(stream.header, stream.path);
}

function toBamHeader(header: AlignmentHeader, path: string): BamHeader {
  return { ...header.parse(path), nRefs: header.references.length, reference: header.references };
}

async function save(
  open: () => Promise<AlignmentStream>,
  path: string,
  options: AlignmentIndexOptions,
): Promise<void> {
  if (statIfPresent(path)?.isFile) {
    throw ioError("write", path, "it exists, and toFile must be new");
  }
  checkWritable(path, false);
  await using stream = await open();
  await using writer = await AlignmentWriter.open(path, "sam", options);
  await writer.writeHeader(stream.header);
  for await (const batch of stream.batches) await writer.write(batch);
  await writer.finish();
}
