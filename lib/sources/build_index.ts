import { ArgumentError, FormatError } from "../core/errors.ts";
import { LocalFile, statIfPresent } from "../core/files.ts";
import { isUrl, LOCAL_PATH, locationOf, toLocation } from "../core/locations.ts";
import { checkOptions, type Rule, TASK_RULES } from "../core/options.ts";
import type { StoreReader } from "../entries/store_reader.ts";
import { FORMAT_RULES, type FormatOptions } from "../formats/registry.ts";
import { KEY_RULES, type KeyOptions } from "../formats/shared/keys/key_options.ts";
import { type FileIndexOptions, openFileIndex, planIndex } from "../indexed/file_index.ts";
import { CHECKPOINT_SPACING, type CheckpointOptions } from "../io/seekable.ts";
import { optionsIfBam } from "./bam_options.ts";

/** Options of {@link buildIndex}. */
export interface BuildIndexOptions
  extends FormatOptions, Pick<KeyOptions, "idFormat" | "fields">, CheckpointOptions {
  /** The folder for the index. Default: the file's. */
  indexDir?: string | URL;
  /** For BAM: writes a CSI. Default: only if a reference is too long for a BAI. */
  csi?: boolean;
  /** For BAM: the index's own path, as `samtools index FILE OUTPUT` takes it. */
  output?: string | URL;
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
  output: LOCAL_PATH,
  checkpointSpacing: CHECKPOINT_SPACING,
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
  const { csi, output, ...rest } = options,
    settled = { ...rest, indexDir: locationOf(options.indexDir) };
  const bam = await optionsIfBam(path, settled);
  if (bam) {
    const { indexBam } = await import("../alignments/index/build_index.ts");
    if (output !== undefined) await checkHoldsNoData(locationOf(output));
    const { indexFile, records } = await indexBam(path, { ...bam, csi, output });
    return { indexFile, entries: records, format: "bam" };
  }
  if (csi !== undefined) {
    throw new ArgumentError(`--${csi ? "csi" : "bai"} does not apply to a text file, only to BAM`);
  }
  if (output !== undefined) {
    throw new ArgumentError(
      `${path} is not BAM, so its index cannot be named ${locationOf(output)}. ` +
        "Several files make a database, which needs -o STORE",
    );
  }
  const { snapshot, format } = await indexText(path, { ...settled, build: "always" });
  using _snapshot = snapshot;
  return { indexFile: snapshot.location, entries: snapshot.count, format: format!.name };
}

/** In `index a.bam b.bam`, the second name was hardly meant for the index. */
async function checkHoldsNoData(output: string): Promise<void> {
  const info = statIfPresent(output);
  if (/\.(bai|csi)$/i.test(output) || !info?.isFile || info.size === 0) return;
  const { dataHead } = await import("../io/input.ts");
  using file = new LocalFile(output);
  if (/^(BAI|CSI)/.test(String.fromCharCode(...(await dataHead(file)).subarray(0, 3)))) return;
  const message =
    `${output} is not an index, and is not replaced by one. To index several files, give -M`;
  throw new ArgumentError(message, { path: output });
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
