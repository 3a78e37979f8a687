import { DamagedIndexError, IoError } from "../../core/errors.ts";
import { type ByteSource, memorySource } from "../../core/files.ts";
import { isUrl, nameOf, withSuffix } from "../../core/locations.ts";
import { mayRead, mayWrite } from "../../core/permissions.ts";
import type { BamIndex } from "../../formats/bam/bam_index.ts";
import { openIfPresent } from "../../io/locations.ts";
import { writeWhole } from "../../io/output.ts";
import { type AlignmentIndexOptions, stemOf } from "./bam_sidecars.ts";
import { identityOf, Ranks } from "./ranks.ts";
import { scanBam } from "./scan_bam.ts";

/** Opens the ranks, first making them if they are missing or stale. They are kept where they can be. */
export async function openRanks(
  file: ByteSource,
  bamLocation: string,
  index: BamIndex,
  options: AlignmentIndexOptions,
): Promise<Ranks> {
  const location = withSuffix(stemOf(bamLocation, options.indexDir), ".ranks");
  const identity = identityOf(file, index.bytes);
  // A URL that is signed for one file is refused for any other.
  const source = !mayRead(location)
    ? undefined
    : await openIfPresent(location, options.http).catch((error) => {
      if (error instanceof IoError && options.index !== undefined) return undefined;
      throw error;
    });
  const ranks = source && await Ranks.open(source, identity).catch((error) => {
    if (error instanceof DamagedIndexError) return undefined;
    source.close();
    throw error;
  });
  if (ranks) return ranks;
  source?.close();
  const scanned = await scanBam(file, true, options);
  const bytes = scanned.ranks.finish(identity, scanned.stats);
  const isKept = !isUrl(location) && mayWrite(location) &&
    await writeWhole(location, bytes).then(() => true, (error) => {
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
