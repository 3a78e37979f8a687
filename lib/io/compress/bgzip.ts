import { ArgumentError } from "../../core/errors.ts";
import { LocalFile } from "../../core/files.ts";
import {
  checkOptions,
  checkValue,
  PATH,
  type Rule,
  TASK_RULES,
  type TaskOptions,
  yieldToEvents,
} from "../../core/options.ts";
import { checkOutputs } from "../../core/output_paths.ts";
import { checkInput, type Input, nameOf, readData } from "../input.ts";
import { openRawOutput, writeWhole } from "../output.ts";
import { BgzfOutput } from "./bgzf_output.ts";
import { loadCodec } from "./codec.ts";
import { indexBlocks } from "./gzi.ts";

/** Options of {@link bgzip}. */
export interface BgzipOptions extends TaskOptions {
  /** From 0 (store) to 9 (smallest). Default: 3. */
  level?: number;
  /** Where to write the output's `.gzi` index, if anywhere. */
  gzindex?: string;
}

const LEVEL: Rule = ["a whole number from 0 to 9", (value) => /^\d$/.test(JSON.stringify(value))];

/**
 * Compresses an input as BGZF, which allows random access. Gzip input is decompressed first.
 * `output`, which may be the input's own path, is replaced only when it is complete.
 */
export async function bgzip(
  input: Input,
  output: string,
  options: BgzipOptions = {},
): Promise<void> {
  checkInput(input);
  checkValue("output", output, PATH);
  checkOptions(options, { level: LEVEL, gzindex: PATH, ...TASK_RULES });
  const { gzindex, signal } = options;
  if (gzindex && output === "-") throw new ArgumentError("A .gzi index needs an output file");
  if (gzindex) checkOutputs([gzindex], { inputs: [input] });
  checkOutputs(gzindex ? [output, gzindex] : [output]);
  await using compressed = new BgzfOutput(
    openRawOutput(output, options),
    await loadCodec(),
    options,
  );
  for await (const chunk of readData(input, nameOf(input), options)) {
    await compressed.write(chunk);
    await yieldToEvents(signal);
  }
  await compressed.finish();
  if (gzindex === undefined) return;
  using file = new LocalFile(output);
  await writeWhole(gzindex, (await indexBlocks(file, signal)).gzi);
}
