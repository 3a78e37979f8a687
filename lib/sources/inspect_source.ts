// What `info` and `verify` do. None of it writes anything.
import { toLocation } from "../core/locations.ts";
import type { Verification } from "../entries/verify.ts";
import type { Description } from "../indexed/describe.ts";
import { openFileIndex } from "../indexed/file_index.ts";
import { optionsIfBam } from "./bam_options.ts";
import { handleOver, openDataFile } from "./entry_source.ts";
import { openIfStore, settleOptions, type SourceOptions } from "./locate.ts";

/**
 * Describes a data file, BAM included, or a store: its format, entries, namespaces and files, and
 * whether its index is current. A file without a current index is read through.
 *
 * @throws {IoError} If nothing is there.
 * @throws {FormatError} If a file that has to be read through breaks its format.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { describeSource } from "@flatdex/flatdex";
 *
 * const { format, entries } = await describeSource("testdata/reads.fastq");
 * assert.deepEqual([format, entries], ["fastq", 3]);
 * ```
 */
export async function describeSource(
  source: string | URL,
  options: SourceOptions = {},
): Promise<Description> {
  const location = toLocation("The source", source);
  using settled = settleOptions(options);
  using store = await openIfStore(location, settled);
  const { describeDataFile, describeStore } = await import("../indexed/describe.ts");
  if (store) return await describeStore(store, settled);
  const bam = await optionsIfBam(location, settled);
  if (!bam) return await describeDataFile(location, settled);
  const { describeBam } = await import("../alignments/describe_bam.ts");
  return await describeBam(location, bam);
}

/**
 * Checks the index of a data file, BAM included, or a store against all its data: checksums, every
 * key and every entry. It builds nothing, and throws at the first fault.
 *
 * @throws {NotAStoreError} If a data file has no index.
 * @throws {StaleIndexError} If the data has changed.
 * @throws {DamagedIndexError} If the index is cut or corrupt.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { buildIndex, verifySource } from "@flatdex/flatdex";
 *
 * await buildIndex("testdata/reads.fastq");
 * assert.equal((await verifySource("testdata/reads.fastq")).entries, 3);
 * ```
 */
export async function verifySource(
  source: string | URL,
  options: SourceOptions = {},
): Promise<Verification> {
  const location = toLocation("The source", source);
  using settled = settleOptions(options);
  using store = await openIfStore(location, settled);
  const bam = !store && await optionsIfBam(location, settled);
  if (bam) {
    const { verifyBam } = await import("../alignments/describe_bam.ts");
    return { files: 1, entries: await verifyBam(location, bam), secondaryKeys: 0 };
  }
  await using handle = store
    ? await handleOver(store, settled)
    : await openDataFile(location, settled, "never");
  const { signal, onProgress, onWarning, threads } = settled;
  return await handle.verify({ signal, onProgress, onWarning, threads });
}

/**
 * The `DB` definition, for `.embossrc`, with which EMBOSS opens a store or an indexed data file.
 *
 * @throws {ArgumentError} If EMBOSS cannot read it: it is remote, compressed, or in another format.
 * @throws {NotAStoreError} If a data file has no index.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { buildIndex, embossDefinition } from "@flatdex/flatdex";
 *
 * await buildIndex("testdata/entries.dat");
 * assert.match(await embossDefinition("testdata/entries.dat"), /method: obda/);
 * ```
 */
export async function embossDefinition(
  source: string | URL,
  options: SourceOptions = {},
): Promise<string> {
  const location = toLocation("The source", source);
  using settled = settleOptions(options);
  using store = await openIfStore(location, settled) ??
    (await openFileIndex(location, { ...settled, build: "never" })).snapshot;
  const { dbDefinition } = await import("../layouts/emboss/db_definition.ts");
  return await dbDefinition(store, settled.dataDir);
}
