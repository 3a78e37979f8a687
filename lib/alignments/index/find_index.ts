// Finds and reads the BAI or CSI of a BAM file.
import { damagedIndex, FormatError } from "../../core/errors.ts";
import { type ByteSource, readBytes, statIfPresent } from "../../core/files.ts";
import { isUrl, locationOf, parseUrl, withSuffix } from "../../core/locations.ts";
import { mayRead, permittedFirst } from "../../core/permissions.ts";
import { BamIndex } from "../../formats/bam/bam_index.ts";
import { ByteWriter } from "../../formats/bam/byte_writer.ts";
import { readData } from "../../io/input.ts";
import { closing, openIfPresent, openStored } from "../../io/locations.ts";
import { isGzip } from "../../io/sniff.ts";
import { type AlignmentIndexOptions, stemOf } from "./bam_sidecars.ts";
import { versionOf } from "./parsed_files.ts";

const MAX_INDEX_SIZE = 1 << 30;

function withoutExtension(location: string): string {
  if (!isUrl(location)) return location.replace(/\.bam$/i, "");
  const url = parseUrl(location);
  url.pathname = withoutExtension(url.pathname);
  return url.href;
}

export interface FoundIndex {
  index: BamIndex;
  mtime?: number;
  /** As `versionOf` gave it before the index was read. */
  version?: string;
}

/** The index that the options name, or else the one in `indexDir` or beside the file. */
export async function findIndex(
  location: string,
  options: AlignmentIndexOptions,
): Promise<FoundIndex | undefined> {
  const named = locationOf(options.index), stem = stemOf(location, options.indexDir);
  let source = named === undefined
    ? await openNewest(stem, options)
    : await openStored(named, options.http);
  if (!source && isUrl(location) && stem !== location) source = await openNewest(location, options);
  if (!source) return undefined;
  using _source = closing(source);
  const version = versionOf(source);
  const index = new BamIndex(await readIndex(source, options.signal), source.path);
  return { index, mtime: source.stamp?.mtime, version };
}

/** Opens the newest of `X.bam.bai`, `X.bam.csi`, `X.bai` and `X.csi`; on a server, the first. */
async function openNewest(
  stem: string,
  { http }: AlignmentIndexOptions,
): Promise<ByteSource | undefined> {
  const places = [...new Set([stem, withoutExtension(stem)])]
    .flatMap((base) => [withSuffix(base, ".bai"), withSuffix(base, ".csi")]);
  let newest: { place: string; mtime: number } | undefined;
  for (const place of permittedFirst(places)) {
    if (isUrl(place)) {
      const source = await openIfPresent(place, http);
      if (source) return source;
      continue;
    }
    if (newest && !mayRead(place)) break;
    const info = statIfPresent(place), mtime = info?.mtime?.getTime() ?? 0;
    if (info && (!newest || mtime > newest.mtime)) newest = { place, mtime };
  }
  return newest && await openIfPresent(newest.place, http);
}

async function readIndex(source: ByteSource, signal?: AbortSignal): Promise<Uint8Array> {
  const { path, size } = source;
  if (size > MAX_INDEX_SIZE) throw damagedIndex(path, "it is over 1 GiB");
  const stored = await readBytes(source, 0, size);
  if (!isGzip(stored)) return stored;
  const most = Math.min(MAX_INDEX_SIZE, (64 << 20) + 16 * size), bytes = new ByteWriter();
  try {
    for await (const chunk of readData(stored, path, { signal, threads: 1 })) {
      bytes.bytes(chunk);
      if (bytes.length > most) throw damagedIndex(path, "it inflates to far too much");
    }
  } catch (error) {
    throw error instanceof FormatError ? damagedIndex(path, "it does not decompress") : error;
  }
  return bytes.written;
}
