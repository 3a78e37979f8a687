import { basename, join } from "node:path";
import { ArgumentError } from "../core/errors.ts";
import { checkOutputs } from "../core/output_paths.ts";
import type { Output } from "../io/output.ts";

/** Where reads go: a path, compressed if it ends in `.gz`, `-` for standard output, or a stream. */
export type Destination = string | WritableStream<Uint8Array>;

/** `r.fastq.gz` with `_trimmed` is `r_trimmed.fastq.gz`. */
export function derivedPath(from: string, suffix: string, folder: string): string {
  const [, stem, extension] = /^(.+?)((?:\.[^.]*)??(?:\.b?gz)?)$/is.exec(basename(from))!;
  return join(folder, stem + suffix + extension);
}

/** Refuses, before anything is written, outputs that clash or would replace what they must not. */
export function checkDestinations(
  destinations: Destination[],
  inputs: string[],
  overwrite: boolean,
): void {
  const streams = destinations.filter((to) => typeof to !== "string");
  if (new Set(streams).size < streams.length) {
    throw new ArgumentError("Two outputs would be the same stream");
  }
  checkOutputs(destinations.filter((to) => typeof to === "string"), { inputs, overwrite });
}

export function streamOutput(stream: WritableStream<Uint8Array>): Output {
  const writer = stream.getWriter();
  let finished = false;
  return {
    write: async (bytes) => void (bytes.length > 0 && await writer.write(bytes.slice())),
    finish: () => (finished = true, writer.close()),
    async [Symbol.asyncDispose]() {
      // Its reader must not take a part for the whole.
      if (!finished) {
        await writer.abort(new Error("The reads could not all be written")).catch(() => {});
      }
    },
  };
}
