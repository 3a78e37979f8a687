import { LOCAL_PATH, nameOf, toLocation } from "../core/locations.ts";
import { checkOptions, TASK_RULES, type TaskOptions, yieldToEvents } from "../core/options.ts";
import { HTTP_RULE } from "./http_request.ts";
import { checkInput, type Input, readData } from "./input.ts";
import type { RemoteOptions } from "./locations.ts";
import { openRawOutput } from "./output.ts";

/** Options of {@link gunzip}. */
export interface GunzipOptions extends TaskOptions, RemoteOptions {}

/**
 * Decompresses gzip or BGZF. `output`, which may be the input's own path or `-` for standard
 * output, is replaced only when it is complete.
 *
 * @throws {FormatError} If the input is damaged or cut short.
 * @throws {IoError} If a file cannot be read or written.
 *
 * @example
 * ```ts
 * import { bgzip, gunzip } from "@flatdex/flatdex";
 * import assert from "node:assert/strict";
 *
 * const folder = await Deno.makeTempDir();
 * await bgzip(new TextEncoder().encode(">a\nACGT\n"), `${folder}/a.fa.gz`);
 * await gunzip(`${folder}/a.fa.gz`, `${folder}/a.fa`);
 * assert.equal(await Deno.readTextFile(`${folder}/a.fa`), ">a\nACGT\n");
 * await Deno.remove(folder, { recursive: true });
 * ```
 */
export async function gunzip(
  input: Input,
  output: string | URL,
  options: GunzipOptions = {},
): Promise<void> {
  checkInput(input);
  const path = toLocation("output", output, LOCAL_PATH);
  checkOptions(options, { http: HTTP_RULE, ...TASK_RULES });
  await using plain = openRawOutput(path, options);
  for await (const chunk of readData(input, nameOf(input), options)) {
    await plain.write(chunk);
    await yieldToEvents(options.signal);
  }
  await plain.finish();
}
