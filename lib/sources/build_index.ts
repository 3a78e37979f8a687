import { ArgumentError } from "../core/errors.ts";
import { LocalFile, statIfPresent } from "../core/files.ts";
import { isUrl, LOCAL_PATH, toLocation } from "../core/locations.ts";
import { checkValue } from "../core/options.ts";
import type { FormatOptions } from "../formats/registry.ts";
import type { KeyOptions } from "../formats/shared/keys/key_options.ts";
import type { CheckpointOptions } from "../io/seekable.ts";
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
  checkValue("Options", options, ["an object", (value) => typeof value === "object" && !!value]);
  const { csi, output, ...rest } = options;
  const bam = await optionsIfBam(path, rest);
  if (bam) {
    const { indexBam } = await import("../alignments/index/build_index.ts");
    if (output !== undefined) await checkHoldsNoData(toLocation("output", output, LOCAL_PATH));
    const { indexFile, records } = await indexBam(path, { ...bam, csi, output });
    return { indexFile, entries: records, format: "bam" };
  }
  // Loaded only now, since BAM needs none of the text formats.
  return await (await import("./build_text_index.ts")).buildTextIndex(path, options);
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
