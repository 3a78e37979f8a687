// Finds a BAM file's index, and makes sure that the two belong together.
import { FormatError, NotAStoreError, type Warning } from "../core/errors.ts";
import type { ByteSource } from "../core/files.ts";
import { isUrl, locationOf, withSuffix } from "../core/locations.ts";
import type { TaskOptions } from "../core/options.ts";
import { Batch } from "../formats/bam/batch.ts";
import { BamHeaderReader } from "../formats/bam/binary_header.ts";
import { blockOf } from "../formats/bam/bins.ts";
import { BlockCache } from "../formats/bam/block_cache.ts";
import { BlockReader, checkEnd } from "../formats/bam/block_reader.ts";
import type { AlignmentHeader } from "../formats/bam/header.ts";
import { missingEndBlock } from "../io/compress/bgzf_block.ts";
import { refusalNote } from "../io/locations.ts";
import { FLAGS, REFERENCE } from "../kernels/bam.ts";
import { BamFile, misfit, type ParsedBam } from "./bam_file.ts";
import type { AlignmentIndexOptions } from "./index/bam_sidecars.ts";
import { findIndex, type FoundIndex } from "./index/find_index.ts";
import { ParsedFiles, versionAt, versionOf } from "./index/parsed_files.ts";
import { Visited } from "./index/visited.ts";
import { notBlocked } from "./stream.ts";

/** Every record is tried against the index when the file is tiny, or small and newer than that. */
const ALWAYS_CHECKED = 256 << 10;
const CHECKED_IF_NEWER = 16 << 20;
/** About the bytes that a header holds for each reference. */
const REFERENCE_SIZE = 150;
/** A remote index is taken to last as long as its BAM file, which saves a request. */
const REMOTE = "remote";

const parsedFiles = new ParsedFiles<ParsedBam & { warnings: Warning[] }>();

function keyOf(location: string, { index, indexDir }: AlignmentIndexOptions): string {
  return JSON.stringify([location, locationOf(index), locationOf(indexDir)]);
}

/** A BAM file that was opened before, if neither it nor its index has changed. */
export function reopenBam(
  file: ByteSource,
  location: string,
  options: AlignmentIndexOptions,
): BamFile | undefined {
  const parsed = parsedFiles.get(
    keyOf(location, options),
    ({ index }) => [versionOf(file), isUrl(index.path) ? REMOTE : versionAt(index.path)],
  );
  for (const warning of parsed?.warnings ?? []) options.onWarning?.({ ...warning });
  return parsed && new BamFile(file, parsed, location, options);
}

/** Builds the index of a local file that has none. Closing the result closes `file`. */
export async function openBam(
  file: ByteSource,
  location: string,
  options: AlignmentIndexOptions,
  mayBuild = true,
): Promise<BamFile> {
  const { signal, threads, onProgress, onWarning } = options, version = versionOf(file);
  const indexDir = locationOf(options.indexDir), task = { signal, threads, onProgress, onWarning };
  let found = await findIndex(location, options);
  if (!found && mayBuild && !isUrl(location) && !isUrl(indexDir ?? "")) {
    const { indexBam } = await import("./index/build_index.ts");
    await indexBam(location, { indexDir, ...task });
    found = await findIndex(location, options);
  }
  if (!found) {
    const message = `${file.path} has no .bai or .csi. Build one with "flatdex index", or name ` +
      `it with -X (index)${await refusalNote(withSuffix(location, ".bai"), options.http)}`;
    throw new NotAStoreError(message, { path: file.path });
  }
  const { index } = found, hasEnd = await checkSize(file, found), cache = new BlockCache();
  const parsed = { index, cache, visited: new Visited(), ...await readHeader(file, cache, task) };
  const bam = new BamFile(file, parsed, location, options);
  await checkEnds(bam, parsed, task);
  const warnings = [
    ...hasEnd ? [] : [missingEndBlock(file.path)],
    ...await checkAge(bam, file, found, task),
  ];
  for (const warning of warnings) onWarning?.({ ...warning });
  const size = index.bytes.length + REFERENCE_SIZE * parsed.header.count;
  const versions = [version, isUrl(index.path) ? REMOTE : found.version];
  parsedFiles.set(keyOf(location, options), { ...parsed, warnings }, size, versions);
  return bam;
}

/** The header, and the place of the first record. */
async function readHeader(
  source: ByteSource,
  cache: BlockCache,
  task: TaskOptions,
): Promise<{ header: AlignmentHeader; start: bigint }> {
  const misplaced = () => notBlocked(source.path), headerReader = new BamHeaderReader(source.path);
  using batch = Batch.acquire(misplaced);
  const reader = new BlockReader({ source, cache, misplaced }, batch, 0n);
  for await (const _ of reader.read({ signal: task.signal, threads: 1 })) {
    const header = headerReader.take(batch);
    if (header) return { header, start: reader.position! };
  }
  throw headerReader.truncated();
}

/** Gives whether the file has its end block. */
async function checkSize(file: ByteSource, { index }: FoundIndex): Promise<boolean> {
  const { path, size } = file, hasEnd = await checkEnd(file);
  if (!index.extent || blockOf(index.extent[1]) <= size) return hasEnd;
  if (hasEnd) throw misfit(path, index, "it points past the end of the file");
  const message = `Cannot read ${path}: it is truncated, and ends before its index does`;
  throw new FormatError(message, { path, offset: size });
}

/** An index has nothing that ties it to its file, so its two ends are tried against the data. */
async function checkEnds(
  bam: BamFile,
  { header, index, start }: ParsedBam,
  task: TaskOptions,
): Promise<void> {
  const { extent, referenceCount } = index;
  if (header.count !== referenceCount) {
    throw misfit(
      bam.path,
      index,
      `it has ${referenceCount} references, and the file ${header.count}`,
    );
  }
  const placedRecordAt = async (place: bigint) => {
    for await (const { rows } of bam.from(place, task)) {
      return rows[REFERENCE] < 0 ? undefined : rows.subarray(REFERENCE, FLAGS + 1).join();
    }
  };
  const first = await placedRecordAt(start);
  const fits = extent
    ? first && first === await placedRecordAt(extent[0]) && !await placedRecordAt(extent[1])
    : !first;
  if (!fits) throw misfit(bam.path, index, "its first or last record is not the file's");
}

async function checkAge(
  bam: BamFile,
  { path, size, stamp }: ByteSource,
  { index, mtime }: FoundIndex,
  { signal, threads }: TaskOptions,
): Promise<Warning[]> {
  const isNewer = stamp && mtime !== undefined && mtime < stamp.mtime;
  if (stamp && size <= (isNewer ? CHECKED_IF_NEWER : ALWAYS_CHECKED)) {
    await bam.verify({ signal, threads });
    return [];
  }
  const message = `${index.path} is older than ${path}; if that has changed, ` +
    'build it again with "flatdex index"';
  return isNewer ? [{ code: "old-index", message, path }] : [];
}
