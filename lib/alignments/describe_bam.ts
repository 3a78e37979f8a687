// What `info` and `verify` say of a BAM file. Neither writes anything.
import { basename } from "node:path";
import { DamagedIndexError, NotAStoreError, StaleIndexError } from "../core/errors.ts";
import { requestsFor } from "../core/http_options.ts";
import { nameOf } from "../core/locations.ts";
import type { Description } from "../indexed/describe.ts";
import { closing, openStored } from "../io/locations.ts";
import { type AlignmentIndexOptions, stemOf } from "./index/bam_sidecars.ts";
import { baminfo } from "./info.ts";
import { openBam } from "./open_bam.ts";

/** Checks every block, and that the index leads to every record. Gives their number. */
export async function verifyBam(path: string, options: AlignmentIndexOptions): Promise<number> {
  using requests = requestsFor(options);
  options = { ...options, http: requests.http };
  const file = await openStored(path, options.http);
  using _file = closing(file);
  return await (await openBam(file, path, options, false)).verify(options);
}

/** Without a current index that has the totals, the records are counted. */
export async function describeBam(
  path: string,
  options: AlignmentIndexOptions,
): Promise<Description> {
  using requests = requestsFor(options);
  options = { ...options, http: requests.http };
  const { index: named, indexDir, ...task } = options, file = await openStored(path, options.http);
  using _file = closing(file);
  let state: Pick<Description, "index" | "status" | "problem">, entries: number | undefined;
  try {
    const { index } = await openBam(file, path, options, false);
    state = { index: index.path, status: "current" };
    entries = index.total;
  } catch (error) {
    const index = named ? nameOf(named) : `${stemOf(file.path, indexDir)}.bai`;
    if (error instanceof NotAStoreError) state = { index, status: "none" };
    else if (error instanceof StaleIndexError) {
      state = { index, status: "stale", problem: error.message };
    } else if (error instanceof DamagedIndexError) {
      state = { index, status: "damaged", problem: error.message };
    } else throw error;
  }
  entries ??= (await baminfo(path, { ...task, numOfReads: true })).numReads!;
  const files = [{ path: file.path, size: file.size }];
  return { name: basename(file.path), format: "bam", entries, ...state, files };
}
