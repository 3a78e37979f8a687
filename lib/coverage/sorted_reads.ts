// Where the reads of a depth come from: a file in one pass, or its regions through an index.
import { filtered } from "../alignments/filter.ts";
import { AlignmentFile, indexedOf } from "../alignments/handle.ts";
import type { IndexedAlignments } from "../alignments/indexed_alignments.ts";
import { openAlignmentFile } from "../alignments/open_file.ts";
import { sniff, streamOf } from "../alignments/stream.ts";
import { type Stretch, stretchOf } from "../alignments/stretch.ts";
import { merged } from "../alignments/targets.ts";
import { FormatError, IoError } from "../core/errors.ts";
import { statIfPresent } from "../core/files.ts";
import { requestsFor } from "../core/http_options.ts";
import { isUrl, locationOf, toLocation } from "../core/locations.ts";
import { listOf } from "../core/options.ts";
import { isDescriptor } from "../core/output_paths.ts";
import type { Batch } from "../formats/bam/batch.ts";
import type { AlignmentHeader } from "../formats/bam/header.ts";
import type { Input } from "../io/input.ts";
import { isBam } from "../io/sniff.ts";
import type { AlignmentSource, Regions, SourceOptions } from "./source.ts";

/** Records in position order: those of one stretch or, without one, of a whole file. */
export interface SortedReads {
  path: string;
  header: AlignmentHeader;
  batches: AsyncIterable<Batch>;
  stretch?: Stretch;
}

/** Opens a source with its index, for `held` to close. An open file stays its owner's. */
export async function openForRegions(
  source: AlignmentSource,
  options: SourceOptions,
  held: AsyncDisposableStack,
): Promise<IndexedAlignments> {
  if (source instanceof AlignmentFile) return indexedOf(source);
  const location = toLocation("To be read through an index, the input", source as string);
  const { http } = held.use(requestsFor(options));
  return held.adopt(
    await openAlignmentFile(location, { ...options, http }),
    (file) => file.close(),
  );
}

/** The reads of each region in turn, or without `regions` those of the whole source. */
export async function* sortedReads(
  source: AlignmentSource,
  options: SourceOptions & { regions?: Regions; merge?: boolean },
): AsyncGenerator<SortedReads> {
  await using held = new AsyncDisposableStack();
  if (options.regions === undefined) {
    const { path, header, batches } = await openWhole(source, options, held);
    yield { path, header, batches: filtered(batches, options) };
    return;
  }
  const file = await openForRegions(source, options, held), { path, header } = file;
  const query = { ...options, byPosition: true };
  const stretches = Array.from(listOf(options.regions), (one) => stretchOf(one, header));
  for (const stretch of options.merge ? merged(stretches) : stretches) {
    const batches = file.query(stretch.reference, stretch.start, stretch.end, query);
    yield { path, header, batches: filtered(batches, options), stretch };
  }
}

/** A SAM file that does not say that it is sorted goes through its index, if it can have one. */
async function openWhole(
  source: AlignmentSource,
  options: SourceOptions,
  held: AsyncDisposableStack,
): Promise<SortedReads> {
  if (source instanceof AlignmentFile || options.index !== undefined) {
    return await byPosition(await openForRegions(source, options, held), options);
  }
  const data = await sniff(source, options), isText = !isBam(data.head);
  const stream = held.use(await streamOf(data, options));
  if (!isText || !isLocalFile(source)) return stream;
  if (stream.header.sortOrder === "coordinate") return stream;
  try {
    return await byPosition(await openForRegions(source, options, held), options);
  } catch (error) {
    // Reading it as a stream meets any fault of the data again.
    if (error instanceof IoError || error instanceof FormatError) return stream;
    throw error;
  }
}

function isLocalFile(input: Input): boolean {
  if (typeof input !== "string" && !(input instanceof URL)) return false;
  const location = locationOf(input);
  return !isUrl(location) && !isDescriptor(location) && statIfPresent(location)?.isFile === true;
}

async function byPosition(file: IndexedAlignments, options: SourceOptions): Promise<SortedReads> {
  const counts = await file.counts(), query = { ...options, byPosition: true };
  async function* batches() {
    for (const [id, count] of counts.entries()) {
      if (count > 0) yield* file.query(id, 0, Infinity, query);
    }
  }
  return { path: file.path, header: file.header, batches: batches() };
}
