import { ArgumentError, FormatError } from "../core/errors.ts";
import { isUrl, LOCAL_PATH, locationOf, toLocation } from "../core/locations.ts";
import { checkOptions, type Rule, TASK_RULES, type TaskOptions } from "../core/options.ts";
import { FORMAT_RULES, type FormatOptions } from "../formats/registry.ts";
import { KEY_RULES, type KeyOptions } from "../formats/shared/keys/key_options.ts";
import { type FileIndexOptions, openFileIndex, planIndex } from "../indexed/file_index.ts";
import type { StoreReader } from "../entries/store_reader.ts";
import { holdsBam } from "../io/holds_bam.ts";
import { bamOptions } from "./bam_options.ts";

/** Options of {@link buildIndex}. */
export interface BuildIndexOptions
  extends FormatOptions, Pick<KeyOptions, "idFormat" | "fields">, TaskOptions {
  /** The folder for the index. Default: the file's. */
  indexDir?: string | URL;
  /** For BAM: writes a CSI. Default: only if a reference is too long for a BAI. */
  csi?: boolean;
}

/** What {@link buildIndex} has made. */
export interface BuiltIndex {
  /** The path of the index. */
  indexFile: string;
  /** The number of entries, or of a BAM file's records. */
  entries: number;
  /** The name of the file's format. */
  format: string;
}

const RULES: Record<keyof BuildIndexOptions, Rule> = {
  ...FORMAT_RULES,
  idFormat: KEY_RULES.idFormat,
  fields: KEY_RULES.fields,
  indexDir: LOCAL_PATH,
  csi: "boolean",
  ...TASK_RULES,
};

/**
 * Builds the index of one file afresh, as `flatdex index FILE` does: a BAI or CSI for BAM, and
 * otherwise `FILE.idx`, which for SAM also serves regions. Options that are left out are taken from
 * the old index, unless `format` is given.
 *
 * @throws {FormatError} If the file breaks its format.
 * @throws {NotAStoreError} If something else is where the index belongs.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { buildIndex } from "@flatdex/flatdex";
 *
 * const { indexFile, entries } = await buildIndex("testdata/reads.fastq");
 * assert.deepEqual([indexFile, entries], ["testdata/reads.fastq.idx", 3]);
 * ```
 */
export async function buildIndex(
  file: string | URL,
  options: BuildIndexOptions = {},
): Promise<BuiltIndex> {
  const path = toLocation("The file", file);
  if (isUrl(path)) throw new ArgumentError("Only local files can be indexed");
  checkOptions(options, RULES);
  const { csi, ...rest } = options, settled = { ...rest, indexDir: locationOf(options.indexDir) };
  if (await holdsBam(path)) {
    const { http: _, ...place } = bamOptions(settled);
    const { indexBam } = await import("../alignments/index/bam_sidecars.ts");
    const { indexFile, records } = await indexBam(path, { ...place, csi });
    return { indexFile, entries: records, format: "bam" };
  }
  if (csi) throw new ArgumentError("--csi does not apply to a text file, only to BAM");
  const { snapshot, format } = await indexText(path, { ...settled, build: "always" });
  using _snapshot = snapshot;
  return { indexFile: snapshot.location, entries: snapshot.count, format: format!.name };
}

async function indexText(path: string, options: FileIndexOptions): Promise<StoreReader> {
  if (!(await planIndex(path, options)).format.holdsAlignments) {
    return await openFileIndex(path, options);
  }
  const { openSamIndex } = await import("../alignments/sam_file.ts");
  try {
    return await openSamIndex(path, options);
  } catch (error) {
    if (!(error instanceof FormatError)) throw error;
    // Fetching by name asks less of a record than a region query does.
    const reader = await openFileIndex(path, options);
    const message = `the index cannot serve region queries. ${error.message}`;
    options.onWarning?.({ code: "no-positions", message, path });
    return reader;
  }
}
