import { basename, join } from "node:path";
import { ArgumentError } from "../core/errors.ts";
import { isUrl, realPath, statIfPresent } from "../core/files.ts";
import { checkWritable, isDescriptor, type Output } from "../io/output.ts";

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
  const read = new Set(
    inputs.filter((path) => !isUrl(path) && !path.startsWith("/dev/")).map(realPath),
  );
  const written = new Set<unknown>();
  for (const destination of destinations) {
    const isFile = typeof destination === "string" && !isDescriptor(destination);
    const existing = isFile ? statIfPresent(destination) : undefined;
    if (existing && !existing.isFile && !existing.isDirectory) continue;
    const identity = isFile ? realPath(destination) : destination;
    const name = typeof destination === "string" ? destination : "stream";
    if (read.has(identity as string)) {
      throw new ArgumentError(`The output ${name} is also an input`);
    }
    if (written.has(identity)) {
      throw new ArgumentError(`Two inputs would have the same output, ${name}`);
    }
    written.add(identity);
    if (isFile) checkWritable(destination, overwrite);
  }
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
