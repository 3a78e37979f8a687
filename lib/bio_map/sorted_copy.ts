import { basename, extname, join } from "node:path";
import { type AlignmentIndexOptions, stemOf } from "../alignments/index/bam_sidecars.ts";
import { indexBam } from "../alignments/index/build_index.ts";
import { writeSorted } from "../alignments/sort.ts";
import { openStream } from "../alignments/stream.ts";
import { ioError, LocalFile, statIfPresent } from "../core/files.ts";
import { AlignmentHeader, joinLines } from "../formats/bam/header.ts";
import { REVERSE } from "../kernels/bam.ts";
import { COPY_MARK } from "./catalog.ts";

/** Makes `<base>.ordered.bam`, unless the one there is of the file as it is now. */
export async function sortedCopy(
  source: string,
  { indexDir, index: _, ...task }: AlignmentIndexOptions,
): Promise<string> {
  const stem = stemOf(source, indexDir),
    path = join(stem, "..", `${basename(stem, extname(stem))}.ordered.bam`);
  using file = new LocalFile(source);
  const mark = `${COPY_MARK}${file.size} ${file.stamp.mtime}`;
  if (statIfPresent(path)) {
    await using existing = await openStream(path, {});
    const found = existing.header.lines().findLast((line) => line.startsWith(COPY_MARK));
    if (found === mark) return path;
    if (!found) {
      throw ioError("write", path, `it exists, and is not flatdex's sorted copy of ${source}`);
    }
  }
  await using stream = await openStream(source, task);
  const header = new AlignmentHeader(
    joinLines([...stream.header.lines(), mark]),
    stream.header.references,
  );
  await writeSorted({ ...stream, header }, path, REVERSE, task);
  await indexBam(path, task);
  task.onWarning?.({
    code: "sorted-copy",
    message: `${source} is not sorted, so ${path} is used`,
    path: source,
  });
  return path;
}
