import { LocalFile } from "../../core/files.ts";
import { LOCAL_PATH, locationOf, nameOf, toLocation } from "../../core/locations.ts";
import {
  checkOptions,
  type Rule,
  TASK_RULES,
  type TaskOptions,
  yieldToEvents,
} from "../../core/options.ts";
import { checkOutputs, isInPlace } from "../../core/output_paths.ts";
import { checkInput, type Input, readData } from "../input.ts";
import type { RemoteOptions } from "../locations.ts";

/** Options of {@link bgzip}. */
export interface BgzipOptions extends TaskOptions, RemoteOptions {
  /** From 0 (store) to 9 (smallest). Default: 3. */
  level?: number;
  /** Where to write the output's `.gzi` index, if anywhere. */
  gzindex?: string | URL;
}

const LEVEL: Rule = ["a whole number from 0 to 9", (value) => /^\d$/.test(JSON.stringify(value))];

/**
 * Compresses an input as BGZF, which allows random access. Gzip input is decompressed first.
 * `output`, which may be the input's own path or `-` for standard output, is replaced only when it
 * is complete.
 *
 * @throws {ArgumentError} If the output is named for another compression, such as `.xz`.
 * @throws {FormatError} If gzip input is damaged or cut short.
 * @throws {IoError} If a file cannot be read or written.
 *
 * @example
 * ```ts
 * import { bgzip, fastaread } from "@flatdex/flatdex";
 * import assert from "node:assert/strict";
 *
 * const folder = await Deno.makeTempDir();
 * await bgzip("testdata/proteins.fa", `${folder}/p.fa.gz`, { gzindex: `${folder}/p.fa.gz.gzi` });
 * assert.equal((await fastaread(`${folder}/p.fa.gz`).toArray()).length, 3);
 * await Deno.remove(folder, { recursive: true });
 * ```
 */
export async function bgzip(
  input: Input,
  output: string | URL,
  options: BgzipOptions = {},
): Promise<void> {
  checkInput(input);
  const path = toLocation("output", output, LOCAL_PATH);
  checkOptions(options, { level: LEVEL, gzindex: LOCAL_PATH, ...TASK_RULES });
  const gzindex = locationOf(options.gzindex);
  const inPlace = isInPlace(path, input);
  const outputs = gzindex ? [path, gzindex] : [path];
  checkOutputs(outputs, { inputs: inPlace ? [] : [input], holding: "bytes" });
  const [{ openRawOutput }, { recordingGzi }, { BgzfOutput }, { loadCodec }] = await Promise.all([
    import("../output.ts"),
    import("../gzi_recorder.ts"),
    import("./bgzf_output.ts"),
    import("./codec.ts"),
  ]);
  const codec = await loadCodec();
  await using blocks = openRawOutput(path, { ...options, inPlace });
  await using gzi = gzindex ? openRawOutput(gzindex, options) : undefined;
  await using compressed = new BgzfOutput(gzi ? recordingGzi(blocks, gzi) : blocks, codec, options);
  for await (const chunk of readData(input, nameOf(input), options)) {
    await compressed.write(chunk);
    await yieldToEvents(options.signal);
  }
  await compressed.finish();
}

/**
 * Writes the `.gzi` index of a BGZF file, as `bgzip -r` does: to `gzindex`, or else beside it.
 *
 * @throws {FormatError} If the file is not BGZF, or is cut short.
 * @throws {IoError} If a file cannot be read or written.
 *
 * @example
 * ```ts
 * import { bgzip, indexBgzip } from "@flatdex/flatdex";
 * import assert from "node:assert/strict";
 *
 * const folder = await Deno.makeTempDir();
 * await bgzip("testdata/proteins.fa", `${folder}/p.fa.gz`);
 * await indexBgzip(`${folder}/p.fa.gz`);
 * assert.equal((await Deno.stat(`${folder}/p.fa.gz.gzi`)).size, 8);
 * await Deno.remove(folder, { recursive: true });
 * ```
 */
export async function indexBgzip(
  file: string | URL,
  options: Omit<BgzipOptions, "level"> = {},
): Promise<void> {
  const path = toLocation("The file", file, LOCAL_PATH);
  checkOptions(options, { gzindex: LOCAL_PATH, ...TASK_RULES });
  const gzindex = locationOf(options.gzindex) ?? `${path}.gzi`;
  using stored = new LocalFile(path);
  checkOutputs([gzindex], { inputs: [path], holding: "index" });
  const { indexBlocks } = await import("./gzi.ts");
  const { writeWhole } = await import("../output.ts");
  const { gzi } = await indexBlocks(stored, options.signal);
  stored.checkUnchanged();
  await writeWhole(gzindex, gzi);
}
