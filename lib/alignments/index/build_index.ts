// Writes the files beside a BAM file: its BAI or CSI, and its ranks.
import { ArgumentError, IoError } from "../../core/errors.ts";
import { attempt, LocalFile } from "../../core/files.ts";
import { LOCAL_PATH, locationOf, toLocation } from "../../core/locations.ts";
import { checkOptions, TASK_RULES, type TaskOptions } from "../../core/options.ts";
import { checkOutputs, checkWritable } from "../../core/output_paths.ts";
import { runtime } from "../../core/runtime/mod.ts";
import { stemOf } from "./bam_sidecars.ts";

/** Options of {@link indexBam}. */
export interface IndexBamOptions extends TaskOptions {
  /** Writes a CSI. Default: only if a reference is too long for a BAI, over 2^29 bases. */
  csi?: boolean;
  /** The folder for the index. Default: the source's. */
  indexDir?: string | URL;
  /** The index's own path, as `samtools index FILE OUTPUT` takes it. No ranks are written then. */
  output?: string | URL;
}

/**
 * Writes `FILE.bai` or `FILE.csi` for a BAM file that is sorted by position, and `FILE.ranks`, with
 * which a `BioMap` numbers reads. Gives the index's path and the number of records.
 *
 * @throws {FormatError} If the file is not BAM, is damaged, or is not sorted.
 * @throws {IoError} If the index cannot be written.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { indexBam, sortAlignments } from "@flatdex/flatdex";
 *
 * await sortAlignments("testdata/aligned.sam", "sorted.bam");
 * assert.deepEqual(await indexBam("sorted.bam"), { indexFile: "sorted.bam.bai", records: 25 });
 * ```
 */
export async function indexBam(
  path: string | URL,
  options: IndexBamOptions = {},
): Promise<{ indexFile: string; records: number }> {
  const location = toLocation("path", path, LOCAL_PATH);
  checkOptions(options, {
    csi: "boolean",
    indexDir: LOCAL_PATH,
    output: LOCAL_PATH,
    ...TASK_RULES,
  });
  const { csi, indexDir: _indexDir, output: _output, ...task } = options;
  const indexDir = locationOf(options.indexDir), named = locationOf(options.output);
  if (named !== undefined && indexDir !== undefined) {
    throw new ArgumentError("Give indexDir or output, not both");
  }
  if (named !== undefined) checkOutputs([named], { inputs: [location], holding: "index" });
  const [{ scanBam }, { identityOf }, { isCsiName, sealIndex }, { openRawOutput }] = await Promise
    .all([
      import("./scan_bam.ts"),
      import("./ranks.ts"),
      import("./seal_index.ts"),
      import("../../io/output.ts"),
    ]);
  const stem = stemOf(location, indexDir);
  using file = new LocalFile(location);
  // It is opened first, so that a folder that cannot be written shows before the long scan.
  await using ranksOutput = named !== undefined ? undefined : withRemedy(() => {
    if (indexDir) {
      attempt("make", indexDir, () => runtime.makeFolder(indexDir, { recursive: true }));
    }
    checkWritable(`${stem}.ranks`, true);
    return openRawOutput(`${stem}.ranks`, task);
  });
  const scanned = await scanBam(file, csi ?? isCsiName(named ?? ""), task);
  const { isCsi, index, ranks, stats, records } = scanned;
  file.checkUnchanged();
  const indexFile = named ?? stem + (isCsi ? ".csi" : ".bai");
  await using output = await sealIndex(indexFile, scanned, task);
  await ranksOutput?.write(ranks.finish(identityOf(file, index), stats));
  await ranksOutput?.finish();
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
