import { ArgumentError, FormatError } from "../core/errors.ts";
import { LOCAL_PATH, nameOf, toLocation } from "../core/locations.ts";
import {
  checkOptions,
  TASK_RULES,
  type TaskOptions,
  WHOLE_NUMBER,
  yieldToEvents,
} from "../core/options.ts";
import { brokenPromise, isCompressedName, withoutCompressedSuffix } from "../core/output_names.ts";
import { checkOutputs, isInPlace } from "../core/output_paths.ts";
import { checkInput, type Input, type InputOptions, peek, readRaw } from "./input.ts";
import type { RemoteOptions } from "./locations.ts";
import type { Output } from "./output.ts";
import { checkIsText, isGzip } from "./sniff.ts";

/** Options of {@link gunzip}. */
export interface GunzipOptions extends TaskOptions, RemoteOptions {
  /** The first byte of the data to write, counted from 0. Those before it are still inflated. */
  offset?: number;
  /** The most bytes to write. Default: all. */
  length?: number;
}

/**
 * Decompresses gzip or BGZF. `output`, which may be `-` for standard output,
 * is replaced only when it is complete. With `null`, the input is only checked.
 *
 * @throws {FormatError} If the input is not gzip, or is damaged or cut short.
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
  output: string | URL | null,
  options: GunzipOptions = {},
): Promise<void> {
  checkInput(input);
  const path = output === null ? undefined : toLocation("output", output, LOCAL_PATH);
  checkOptions(options, { offset: WHOLE_NUMBER, length: WHOLE_NUMBER, ...TASK_RULES });
  const { offset = 0, length = Infinity, ...task } = options;
  await using plain = path === undefined ? undefined : await openPlain(path, input, task);
  let at = 0;
  for await (const chunk of inflated(input, task)) {
    await plain?.write(chunk.subarray(Math.max(0, offset - at), offset + length - at));
    at += chunk.length;
    if (at >= offset + length) break;
    await yieldToEvents(task.signal);
  }
  if (at < offset) {
    const message = `Cannot read ${nameOf(input)} from byte ${offset}: its data has only ${at}`;
    throw new ArgumentError(message, { path: nameOf(input) });
  }
  await plain?.finish();
}

async function openPlain(path: string, input: Input, task: TaskOptions): Promise<Output> {
  const inPlace = isInPlace(path, input);
  // What was compressed twice, as x.gz.gz or x.xz.gz, rightly gets such a name.
  const isInnerName = !inPlace && withoutCompressedSuffix(nameOf(input)) === path;
  if (!isInnerName) {
    if (isCompressedName(path)) throw brokenPromise(path, "gzip", "but the data is decompressed");
    checkOutputs([path], { inputs: inPlace ? [] : [input], holding: "bytes" });
  }
  const { openRawOutput } = await import("./output.ts");
  return openRawOutput(path, { ...task, inPlace });
}

async function* inflated(input: Input, task: InputOptions): AsyncGenerator<Uint8Array> {
  const path = nameOf(input), { head, whole } = await peek(readRaw(input, path, task));
  try {
    if (!isGzip(head)) {
      checkIsText(head, path); // It knows other compressions, and pages of errors.
      const reason = head.length === 0 ? "it is empty" : "it is not gzip";
      throw new FormatError(`Cannot decompress ${path}: ${reason}`, { path });
    }
    const { decompress } = await import("./compress/decompress.ts");
    yield* decompress(whole, path, task);
  } finally {
    await whole.return!();
  }
}
