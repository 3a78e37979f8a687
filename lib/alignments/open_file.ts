import { ArgumentError } from "../core/errors.ts";
import { requestsFor } from "../core/http_options.ts";
import { LOCATION, locationOf } from "../core/locations.ts";
import { HTTP_RULE, type Rule, TASK_RULES } from "../core/options.ts";
import { dataHead } from "../io/input.ts";
import { openStored } from "../io/locations.ts";
import { isBam } from "../io/sniff.ts";
import type { AlignmentIndexOptions } from "./index/bam_sidecars.ts";
import type { IndexedAlignments } from "./indexed_alignments.ts";

/** For a module that is loaded late and needed often, since each `import()` waits for a turn. */
export function once<T>(load: () => Promise<T>): () => Promise<T> {
  let loading: Promise<T> | undefined;
  return () => loading ??= load();
}

const loadBam = once(() => import("./open_bam.ts"));

export const INDEX_RULES: Record<keyof AlignmentIndexOptions, Rule> = {
  index: LOCATION,
  indexDir: LOCATION,
  http: HTTP_RULE,
  ...TASK_RULES,
};

/** Opens SAM or BAM, by content. A local file that has no index gets one. */
export async function openAlignmentFile(
  location: string,
  given: AlignmentIndexOptions & { indexFile?: string },
): Promise<IndexedAlignments> {
  if (given.index !== undefined && given.indexDir !== undefined) {
    throw new ArgumentError("Give index or indexDir, not both");
  }
  const { openBam, reopenBam } = await loadBam();
  using requests = requestsFor(given);
  const options = { ...given, http: requests.http };
  const file = await openStored(location, options.http);
  try {
    const known = reopenBam(file, location, options);
    if (known) return known;
    const head = await dataHead(file);
    if (isBam(head)) return await openBam(file, location, options);
    await (await import("./sam_stream.ts")).checkIsSam(head, file.path);
  } catch (error) {
    file.close();
    throw error;
  }
  file.close();
  const { SamFile } = await import("./sam_file.ts");
  const { index, indexDir, ...rest } = options;
  return await SamFile.open(location, {
    ...rest,
    indexDir: locationOf(indexDir),
    ...index !== undefined && { indexFile: locationOf(index), build: "never" },
  });
}

/** For `await using`. */
export function closingFile(file: IndexedAlignments | undefined): AsyncDisposable {
  return { [Symbol.asyncDispose]: async () => await file?.close() };
}
