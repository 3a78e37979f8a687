// Finds, reads and writes the files beside a BAM file: its BAI or CSI, and its ranks.
import { basename, join } from "node:path";
import { loadCrc32 } from "../../core/checksum.ts";
import { damagedIndex, DamagedIndexError, FormatError, IoError } from "../../core/errors.ts";
import { attempt, type ByteSource, LocalFile, memorySource, readChunks } from "../../core/files.ts";
import { isUrl, nameOf, parseUrl, withSuffix } from "../../core/locations.ts";
import {
  checkOptions,
  checkValue,
  PATH,
  TASK_RULES,
  type TaskOptions,
} from "../../core/options.ts";
import { checkWritable } from "../../core/output_paths.ts";
import { runtime } from "../../core/runtime/mod.ts";
import { BamIndex } from "../../formats/bam/bam_index.ts";
import { ByteWriter } from "../../formats/bam/byte_writer.ts";
import { BgzfOutput } from "../../io/compress/bgzf_output.ts";
import { loadCodec } from "../../io/compress/codec.ts";
import { readData } from "../../io/input.ts";
import { closing, openIfPresent, type RemoteOptions } from "../../io/locations.ts";
import { openRawOutput, writeWhole } from "../../io/output.ts";
import { type Identity, Ranks } from "./ranks.ts";
import { scanBam } from "./scan_bam.ts";

/** Where the index of a SAM or BAM file is kept. */
export interface AlignmentIndexOptions extends TaskOptions, RemoteOptions {
  /** The folder for index files. Default: the source's. */
  indexDir?: string;
}

/** Options of {@link indexBam}. */
export interface IndexBamOptions extends TaskOptions {
  /** Writes a CSI. Default: only if a reference is too long for a BAI, over 2^29 bases. */
  csi?: boolean;
  /** The folder for the index. Default: the source's. */
  indexDir?: string;
}

const MAX_INDEX_SIZE = 1 << 30;

/** The location that index files add their suffixes to. */
export function stemOf(location: string, indexDir?: string): string {
  if (indexDir === undefined) return location;
  const name = basename(nameOf(location));
  return isUrl(indexDir)
    ? withSuffix(indexDir.replace(/\/$/, ""), `/${name}`)
    : join(indexDir, name);
}

function withoutExtension(location: string): string {
  if (!isUrl(location)) return location.replace(/\.bam$/i, "");
  const url = parseUrl(location);
  url.pathname = withoutExtension(url.pathname);
  return url.href;
}

export interface FoundIndex {
  index: BamIndex;
  crc32: number;
  mtime?: number;
}

/** Takes the newest of `X.bam.bai`, `X.bam.csi`, `X.bai` and `X.csi`; on a server, the first. */
export async function findIndex(
  stem: string,
  { http, signal }: AlignmentIndexOptions,
): Promise<FoundIndex | undefined> {
  using opened = new DisposableStack();
  let best: ByteSource | undefined;
  for (const base of new Set([stem, withoutExtension(stem)])) {
    for (const suffix of [".bai", ".csi"]) {
      if (best && !best.stamp) break;
      const source = await openIfPresent(withSuffix(base, suffix), http);
      opened.use(closing(source));
      if (source && (!best || source.stamp!.mtime > best.stamp!.mtime)) best = source;
    }
  }
  if (!best) return undefined;
  const { path } = best, bytes = new ByteWriter();
  if (best.size > MAX_INDEX_SIZE) throw damagedIndex(path, "it is over 1 GiB");
  const most = Math.min(MAX_INDEX_SIZE, (64 << 20) + 16 * best.size);
  try {
    for await (const chunk of readData(readChunks(best), path, { signal, threads: 1 })) {
      if (bytes.bytes(chunk).length > most) {
        throw damagedIndex(path, "it inflates to far too much");
      }
    }
  } catch (error) {
    throw error instanceof FormatError ? damagedIndex(path, "it does not decompress") : error;
  }
  const crc32 = (await loadCrc32())(bytes.written, 0);
  return { index: new BamIndex(bytes.written, path), crc32, mtime: best.stamp?.mtime };
}

/**
 * Writes `FILE.bai` or `FILE.csi` for a BAM file that is sorted by position, and `FILE.ranks`, with
 * which a `BioMap` numbers reads. Gives the index's path and the number of records.
 */
export async function indexBam(
  path: string,
  options: IndexBamOptions = {},
): Promise<{ indexFile: string; records: number }> {
  checkValue("path", path, ["a local path", (value) => typeof value === "string" && !isUrl(value)]);
  checkOptions(options, { csi: "boolean", indexDir: PATH, ...TASK_RULES });
  const { csi = false, indexDir, ...task } = options, stem = stemOf(path, indexDir);
  using file = new LocalFile(path);
  await using ranksOutput = withRemedy(() => {
    if (indexDir) {
      attempt("make", indexDir, () => runtime.makeFolder(indexDir, { recursive: true }));
    }
    checkWritable(`${stem}.ranks`, true);
    return openRawOutput(`${stem}.ranks`, task);
  });
  const { isCsi, index, ranks, stats, records } = await scanBam(file, csi, task);
  file.checkUnchanged();
  const indexFile = stem + (isCsi ? ".csi" : ".bai"), raw = openRawOutput(indexFile, task);
  await using output = isCsi ? new BgzfOutput(raw, await loadCodec()) : raw;
  await output.write(index);
  const identity = { size: file.size, indexCrc32: (await loadCrc32())(index, 0) };
  await ranksOutput.write(await ranks.finish(identity, stats));
  await ranksOutput.finish();
  await output.finish();
  return { indexFile, records };
}

function withRemedy<T>(open: () => T): T {
  try {
    return open();
  } catch (error) {
    if (!(error instanceof IoError)) throw error;
    const message =
      `${error.message}. Choose another folder for the index with --index-dir (indexDir)`;
    throw new IoError(message, error, { cause: error.cause });
  }
}

/** Opens the ranks, first making them if they are missing or stale. They are kept where they can be. */
export async function openRanks(
  file: ByteSource,
  stem: string,
  identity: Identity,
  options: AlignmentIndexOptions,
): Promise<Ranks> {
  const location = withSuffix(stem, ".ranks"), source = await openIfPresent(location, options.http);
  const ranks = source && await Ranks.open(source, identity).catch((error) => {
    if (error instanceof DamagedIndexError) return undefined;
    source.close();
    throw error;
  });
  if (ranks) return ranks;
  source?.close();
  const scanned = await scanBam(file, true, options);
  const bytes = await scanned.ranks.finish(identity, scanned.stats);
  const isKept = !isUrl(location) && await writeWhole(location, bytes).then(() => true, (error) => {
    if (error instanceof IoError) return false;
    throw error;
  });
  if (!isKept) {
    const message =
      `All of ${file.path} was read to number its reads, since ${nameOf(location)} is ` +
      'missing or stale and cannot be written. "flatdex index" makes it';
    options.onWarning?.({ code: "no-ranks", message, path: file.path });
  }
  return (await Ranks.open(memorySource(nameOf(location), bytes), identity))!;
}
