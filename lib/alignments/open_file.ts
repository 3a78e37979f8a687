import { PATH, type Rule, TASK_RULES } from "../core/options.ts";
import { HTTP_RULE } from "../io/http_request.ts";
import { dataHead } from "../io/input.ts";
import { openStored } from "../io/locations.ts";
import { isBam } from "../io/sniff.ts";
import { BamFile } from "./bam_file.ts";
import type { AlignmentIndexOptions } from "./index/bam_sidecars.ts";
import type { IndexedAlignments } from "./indexed_alignments.ts";
import { checkIsSam } from "./stream.ts";

export const INDEX_RULES: Record<keyof AlignmentIndexOptions, Rule> = {
  indexDir: PATH,
  http: HTTP_RULE,
  ...TASK_RULES,
};

/** Opens SAM or BAM, by content. A local file that has no index gets one. */
export async function openAlignmentFile(
  location: string,
  options: AlignmentIndexOptions & { indexFile?: string },
): Promise<IndexedAlignments> {
  const file = await openStored(location, options.http);
  try {
    const head = await dataHead(file);
    if (isBam(head)) return await BamFile.open(file, location, options);
    checkIsSam(head, file.path);
  } catch (error) {
    file.close();
    throw error;
  }
  file.close();
  const { SamFile } = await import("./sam_file.ts");
  return await SamFile.open(location, options);
}

/** For `await using`. */
export function closingFile(file: IndexedAlignments | undefined): AsyncDisposable {
  return { [Symbol.asyncDispose]: async () => await file?.close() };
}
